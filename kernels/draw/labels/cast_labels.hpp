// Cast labels: in, shapes; out, each pixel's depth, normal and organ. A shape tries the rays of the
// pixels that it may cover, so no hierarchy has to be built for a picture that is drawn once.
#pragma once

#include <bit>

#include "kernels/base/atomics.hpp"
#include "kernels/draw/labels/labels.hpp"

namespace lsys::kernels {

/// The bits of 1 - z, in the order of its values. Floats are finest around the pivot.
LSYS_DEVICE inline std::uint32_t nearness_at(double z) {
  const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(1 - z));
  return bits >> 31 != 0 ? ~bits : bits | 1U << 31;
}
LSYS_DEVICE inline double z_at(std::uint32_t nearness) {
  return 1.0 - std::bit_cast<float>(nearness >> 31 != 0 ? nearness ^ 1U << 31 : ~nearness);
}

/// Folds the far half of an octahedron over the near one, or back (Meyer and others, 2010).
LSYS_DEVICE inline Vector3 folded(const Vector3& point) {
  if (point.z <= 0) return point;
  return {std::copysign(1 - std::abs(point.y), point.x),
          std::copysign(1 - std::abs(point.x), point.y), point.z};
}
LSYS_DEVICE inline std::uint32_t pack_normal(const Vector3& normal) {
  const Vector3 point =
      folded(normal * (1 / (std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z))));
  const auto level = [](double part) {
    return static_cast<std::uint32_t>(held_between(part, -1.0, 1.0) * 32767 + 32768.5);
  };
  return level(point.x) << 16 | level(point.y);
}
LSYS_DEVICE inline Vector3 unpack_normal(std::uint32_t bits) {
  const double x = ((bits >> 16) - 32768.0) / 32767, y = ((bits & 0xFFFF) - 32768.0) / 32767;
  return folded({x, y, std::abs(x) + std::abs(y) - 1});
}

/// A cone in the camera's frame. Its points count from its start.
class SeenCone {
 public:
  struct Hit {
    double z = HUGE_VAL;
    Vector3 normal{};
  };

  LSYS_DEVICE SeenCone(const Cone& cone, const Pinhole& camera)
      : start(camera.axes.point(cone.from.center)),
        span(camera.axes.direction(cone.to.center - cone.from.center)),
        from_(end_of(cone.from, camera)),
        to_(end_of(cone.to, camera)) {
    const double length = span.length();
    axis = length > 0 ? span * (1 / length) : Vector3{0, 1, 0};
    flare_ = length > 0 ? (to_.radius - from_.radius) / length : 0;
    constexpr double kWidestMitre = 1.25;
    reach = std::max(from_.radius, to_.radius) *
            (from_.has_ball && to_.has_ball && flare_ == 0 ? 1 : kWidestMitre);
  }

  /// Where a ray enters it.
  LSYS_DEVICE Hit entry(const Vector3& ray) const {
    const Vector3 origin = ray * start.z - start;  // Near the cone, which keeps the digits.
    const double along = origin.dot(axis), slope = ray.dot(axis);
    const double radius = from_.radius + flare_ * along, growth = flare_ * slope;
    const double a = ray.dot(ray) - slope * slope - growth * growth;
    const double b = origin.dot(ray) - along * slope - radius * growth;
    const double square = b * b - a * (origin.dot(origin) - along * along - radius * radius);
    Hit hit;
    if (square >= 0) {
      const double t = -(b + std::sqrt(square)) / a;
      const Vector3 point = origin + ray * t;
      if (point.dot(from_.plane) >= 0 && (point - span).dot(to_.plane) <= 0 &&
          radius + growth * t > 0) {
        hit = {start.z + t, point - axis * (along + slope * t + flare_ * (radius + growth * t))};
        if (flare_ == 0) return hit;
      }
    }
    try_end(from_, {0, 0, 0}, -1, origin, ray, hit);
    try_end(to_, span, 1, origin, ray, hit);
    return hit;
  }

  Vector3 start, span, axis;
  double reach;  ///< From its axis.

 private:
  struct End {
    Vector3 plane;
    double radius;
    bool has_ball;
  };

  LSYS_DEVICE static End end_of(const Cone::End& end, const Pinhole& camera) {
    return {camera.axes.direction(end.plane.as<double>()), end.radius / camera.distance,
            end.has_ball != 0};
  }

  LSYS_DEVICE void try_end(const End& end, const Vector3& center, double outward,
                           const Vector3& origin, const Vector3& ray, Hit& hit) const {
    const Vector3 way = origin - center;
    if (end.has_ball) {
      const double b = way.dot(ray);
      const double square = b * b - ray.dot(ray) * (way.dot(way) - end.radius * end.radius);
      if (!(square > 0)) return;
      const double t = -(b + std::sqrt(square)) / ray.dot(ray);
      if (start.z + t < hit.z) hit = {start.z + t, way + ray * t};
    } else if (outward * ray.dot(end.plane) < 0) {
      const double t = -way.dot(end.plane) / ray.dot(end.plane);
      const Vector3 point = way + ray * t;
      const double along = point.dot(axis), radius = end.radius + flare_ * along;
      if (point.dot(point) - along * along < radius * radius && start.z + t < hit.z)
        hit = {start.z + t, end.plane};
    }
  }

  End from_, to_;
  double flare_;  // By which the radius grows.
};

/// A work item is a cone, a flake or a piece of a surface.
struct CastLabels : Labelling {
  double per_focal;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t item, Painter& painter) const {
    const Axes<double>& view = buffer.camera.axes;
    if (item < cones.size()) return cast(cones[item], painter);
    if ((item -= cones.size()) < flakes.size()) {
      const Flake& flake = flakes[item];
      const Vector3 a = view.point(flake.a), b = view.point(flake.b), c = view.point(flake.c);
      return cast(a, b, c, painter, [&](std::size_t pixel, const Vector3& ray, double z, auto...) {
        offer(pixel, ray, z, flake.organ, flake.order, [&] { return (b - a).cross(c - a); });
      });
    }
    const SurfacePiece& piece = pieces[item - flakes.size()];
    for (std::uint32_t k = 0; k < piece.skins.length; ++k) {
      const Skin& skin = skins[piece.skins.first + k];
      const auto corner = [&](std::size_t at) {
        return view.point(piece.frame.point(skin.corners[at].template as<double>()));
      };
      cast(corner(0), corner(1), corner(2), painter,
           [&](std::size_t pixel, const Vector3& ray, double z, float second, float third) {
             const SkinPoint point{skin, second, third};
             if (is_cut_out(point)) return;
             offer(pixel, ray, z, piece.organ, 0, [&] {
               return view.direction(piece.frame.normal(point.of(skin.normals).as<double>()));
             });
           });
    }
  }

 private:
  LSYS_DEVICE bool is_cut_out(const SkinPoint& point) const {
    if (point.skin.texture == 0) return false;
    const TextureHeader& image = textures.headers[point.skin.texture - 1];
    return image.cuts_out &&
           textures.texels[image.offsets[0] + point.texel(image.width, image.height, image.tiles)]
                   .alpha < kLeastOpaque;
  }

  template <class Normal>
  LSYS_DEVICE void offer(std::size_t pixel, const Vector3& ray, double z, std::uint32_t organ,
                         std::uint32_t order, const Normal& normal_of) const {
    if (!(z > buffer.camera.near && z < HUGE_VAL)) return;
    const std::uint64_t nearness = std::uint64_t{buffer.camera.is_flat ? order + 1 : nearness_at(z)}
                                   << 32;
    atomic_max(buffer.organs[pixel], nearness | organ);
    if (buffer.normals.empty()) return;
    const Vector3 normal = normal_of();
    atomic_max(buffer.normals[pixel],
               nearness | pack_normal(normal * (normal.dot(ray) > 0 ? -1 : 1)));
  }

  /// The first pixel whose ray lies beyond that slope, from 0 to `count`.
  LSYS_DEVICE std::int32_t pixel_past(double slope, double principal, std::int32_t count) const {
    return static_cast<std::int32_t>(
        held_between<double>(principal + slope * buffer.camera.focal + 0.5, 0, count));
  }

  /// The pixels that may show some of a box.
  LSYS_DEVICE Window window_of(const Vector3& low, const Vector3& high) const {
    const Pinhole& camera = buffer.camera;
    if (!(high.z > camera.near)) return {};
    const double most = 1 / std::max(low.z, camera.near), least = 1 / high.z;
    const double slack = 1e-6 * per_focal;
    const auto first = [&](double edge) { return edge * (edge < 0 ? most : least) - slack; };
    const auto last = [&](double edge) { return edge * (edge < 0 ? least : most) + slack; };
    return {pixel_past(first(low.x), camera.principal.x, camera.width),
            pixel_past(first(low.y), camera.principal.y, camera.height),
            pixel_past(last(high.x), camera.principal.x, camera.width),
            pixel_past(last(high.y), camera.principal.y, camera.height)};
  }

  LSYS_DEVICE static Vector3 lowest(const Vector3& a, const Vector3& b) {
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
  }
  LSYS_DEVICE static Vector3 highest(const Vector3& a, const Vector3& b) {
    return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
  }

  template <class Painter>
  LSYS_DEVICE void cast(const Cone& cone, Painter& painter) const {
    const Pinhole& camera = buffer.camera;
    const SeenCone seen(cone, camera);
    const Vector3 end = seen.start + seen.span, ball{seen.reach, seen.reach, seen.reach};
    const Window window =
        window_of(lowest(seen.start, end) - ball, highest(seen.start, end) + ball);
    if (window.is_empty()) return;
    painter(window, [&](Window part) {
      // A ray that meets it lies near the plane through the eye and its axis.
      const Vector3 across = seen.start.cross(seen.axis);
      const Vector3 first = camera.ray(part.left, part.top, per_focal);
      const Vector3 last = camera.ray(part.right, part.bottom, per_focal);
      const double farthest = seen.reach * highest(first * -1, last).length();
      for (std::int32_t y = part.top; y < part.bottom; ++y) {
        for (std::int32_t x = part.left; x < part.right; ++x) {
          const Vector3 ray = camera.ray(x, y, per_focal);
          if (std::abs(ray.dot(across)) > farthest) continue;
          const SeenCone::Hit hit = seen.entry(ray);
          offer(std::size_t{1} * y * camera.width + x, ray, hit.z, cone.organ, cone.order,
                [&] { return hit.normal; });
        }
      }
    });
  }

  /// Calls `hit(pixel, ray, z, second, third)`, with the shares of those corners. In homogeneous
  /// coordinates (Olano and Greer, 1997), a triangle needs no clipping.
  template <class Painter, class Hit>
  LSYS_DEVICE void cast(const Vector3& a, const Vector3& b, const Vector3& c, Painter& painter,
                        const Hit& hit) const {
    const Window window = window_of(lowest(lowest(a, b), c), highest(highest(a, b), c));
    if (window.is_empty()) return;
    painter(window, [&](Window part) {
      constexpr double kOverlap = 1e-9;  // So that no ray slips through an edge.
      const Vector3 normal = (b - a).cross(c - a);
      const double per_volume = 1 / normal.dot(a);
      const Vector3 of_all = normal * per_volume;
      const Vector3 of_second = (c - a).cross(a) * per_volume;
      const Vector3 of_third = a.cross(b - a) * per_volume;
      for (std::int32_t y = part.top; y < part.bottom; ++y) {
        for (std::int32_t x = part.left; x < part.right; ++x) {
          const Vector3 ray = buffer.camera.ray(x, y, per_focal);
          const double all = ray.dot(of_all), second = ray.dot(of_second),
                       third = ray.dot(of_third);
          if (std::min(std::min(second, third), all - second - third) > -kOverlap * all)
            hit(std::size_t{1} * y * buffer.camera.width + x, ray, 1 / all,
                static_cast<float>(second / all), static_cast<float>(third / all));
        }
      }
    });
  }
};

/// A work item is `run` pixels of a row.
struct ResolveLabels {
  LabelBuffer buffer;
  LabelImages images;
  std::int32_t run;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const Pinhole camera = buffer.camera;
    const double per_focal = 1 / camera.focal;
    const auto y = static_cast<std::int32_t>(item * run / camera.width);
    const auto left = static_cast<std::int32_t>(item * run % camera.width);
    const bool has_ground = camera.ground.dot(camera.ground) > 0;
    for (std::int32_t x = left; x < left + run; ++x) {
      const std::size_t pixel = std::size_t{1} * y * camera.width + x;
      const std::uint64_t offer = buffer.organs[pixel];
      double z = offer == 0 ? HUGE_VAL : camera.is_flat ? 1 : z_at(offer >> 32);
      bool is_ground = false;
      if (has_ground) {
        const double level = 1 / camera.ground.dot(camera.ray(x, y, per_focal));
        // What lies on the ground still shows.
        is_ground = level > 0 && level < z - 1e-6 * std::abs(level - 1) - 1e-3 * per_focal;
        if (is_ground) z = level;
      }
      if (!images.depths.empty()) images.depths[pixel] = static_cast<float>(z * camera.distance);
      if (!images.organs.empty())
        images.organs[pixel] = offer == 0 || is_ground ? -1 : static_cast<std::int32_t>(offer);
      if (images.normals.empty()) continue;
      images.normals[pixel] = {0, 0, 0};
      if (z == HUGE_VAL) continue;
      const Vector3 seen = is_ground        ? camera.ground * -1
                           : camera.is_flat ? Vector3{0, 0, -1}
                                            : unpack_normal(buffer.normals[pixel]);
      const Vector3 normal = Vector3{seen.dot(camera.axes.heading), seen.dot(camera.axes.left),
                                     seen.dot(camera.axes.up)} *
                             camera.distance;
      images.normals[pixel] = (normal * (1 / normal.length())).as<float>();
    }
  }
};

/// The buffer must start out as zeros.
template <class Backend>
void cast_labels(Backend& backend, const Labelling& task, const LabelImages& images) {
  const Pinhole& camera = task.buffer.camera;
  draw_in_patches(backend, task.cones.size() + task.flakes.size() + task.pieces.size(), 64,
                  CastLabels{task, 1 / camera.focal});
  const std::int32_t run = Backend::kIsCpu ? camera.width : 1;
  backend.for_each(task.buffer.organs.size() / run, run, ResolveLabels{task.buffer, images, run});
}

}  // namespace lsys::kernels
