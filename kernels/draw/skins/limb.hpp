// A segment of a smooth limb, as rings around its axis. Pictures and meshes both make their
// triangles from these.
#pragma once

#include "kernels/turtle/attributes.hpp"
#include "kernels/turtle/steering.hpp"

namespace lsys::kernels {

/// Up to this radius in samples, a limb looks like a tube of its mean colour.
inline constexpr double kWidestPlainLimb = 2.5;

struct alignas(16) Limb {
  /// Where it meets the next segment, or the last.
  struct End {
    Triple<float> plane;  ///< The unit normal of the plane that they meet in.
    float width;          ///< In steps.
    float slope;          ///< By which the radius falls.
    float v;              ///< Along its texture.
  };
  struct Ring {
    Vector3 center;
    Triple<float> plane;
    double radius;
    float outward, forward;  ///< The parts of its normals.
    float v;
  };
  struct Vertex {
    Vector3 point;
    Triple<float> normal;
  };
  /// Rings 0 and 1 are its ends. Those of a flat foot come before, and those of a round tip after.
  static constexpr int kFootRings = 2;

  Vector3 from, to;
  End start, end;
  Triple<float> axis;    ///< A unit vector.
  Triple<float> across;  ///< Another, toward where its texture starts.
  Attributes attributes;
  std::uint32_t texture;
  std::uint64_t index;  ///< Among the segments.
  std::int64_t layer;
  std::uint32_t has_foot;
  std::uint32_t has_tip;

  /// A cylinder that meets no other. It is a sphere if it has no length. `hint` is about across it.
  static Limb between(const Vector3& from, const Vector3& to, const Attributes& attributes,
                      const Vector3& hint) {
    const Vector3 span = to - from;
    const double length = std::hypot(span.x, span.y, span.z);
    const Vector3 axis = length > 0 ? span * (1 / length) : Vector3{0, 1, 0};
    Vector3 across = axis.cross(hint).cross(axis);
    if (!(across.length() > 1e-3 * hint.length()))
      across = axis.cross(std::abs(axis.x) < 0.7 ? Vector3{1, 0, 0} : Vector3{0, 1, 0});
    const End both{axis.as<float>(), attributes.width, 0, 0};
    return {from,       to, both, both, both.plane, (across * (1 / across.length())).as<float>(),
            attributes, 0,  0,    0,    1,          1};
  }

  LSYS_HOST_DEVICE double length() const { return (to - from).length(); }

  /// `half_step` is the radius of a width of 1.
  void taper_to(float width, double half_step) {
    end.width = width;
    start.slope = end.slope = static_cast<float>(
        std::clamp((start.width - width) * half_step / (length() + 1e-300), -1e3, 1e3));
  }

  /// `aspect` is that of its texture.
  void wrap_from(float v, double half_step, double aspect) {
    start.v = v - std::floor(v);
    end.v = start.v +
            static_cast<float>(std::min(
                length() / (6.283185307179586 * start.width * half_step * aspect + 1e-300), 1e3));
  }

  /// A tip has `tip_rings`, of which the last is a point.
  LSYS_HOST_DEVICE Ring ring(int number, int tip_rings, double half_step) const {
    const double radius = (number <= 0 ? start.width : end.width) * half_step;
    if (number < 0)
      return {from, axis, number == -1 ? radius : 0,
              0,    -1,   number == -1 ? start.v : start.v - 0.16F};
    if (number == 0) return {from, start.plane, radius, 1, start.slope, start.v};
    if (number == 1) return {to, end.plane, radius, 1, end.slope, end.v};
    const float share = static_cast<float>(number - 1) / static_cast<float>(tip_rings);
    const Triple<float> latitude = share < 1 ? cos_and_sin(90 * share) : Triple<float>{0, 1, 0};
    return {to + axis.as<double>() * (radius * latitude.y),
            axis,
            radius * latitude.x,
            latitude.x,
            latitude.y,
            end.v + share / 4};
  }

  /// A ring of few `sides` is widened, so that it looks as wide as a circle on average.
  LSYS_HOST_DEVICE Vertex vertex(const Ring& ring, int side, int sides) const {
    const float degrees = 360 / static_cast<float>(sides);
    const Triple<float> turn = cos_and_sin(degrees * static_cast<float>(side < sides ? side : 0));
    const Triple<float> outward = across * turn.x + axis.cross(across) * turn.y;
    const float lean = outward.dot(ring.plane);
    const Triple<float> in_plane = outward - ring.plane * lean;
    const double radius = ring.radius * (1 + 1.36e-5F * degrees * degrees);
    return {ring.center + (outward - axis * (lean / axis.dot(ring.plane))).as<double>() * radius,
            in_plane * (ring.outward / in_plane.length()) + ring.plane * ring.forward};
  }
};

}  // namespace lsys::kernels
