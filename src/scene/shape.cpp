#include "scene/shape.hpp"

#include <numbers>

namespace lsys {
namespace {

using FloatVector = kernels::Triple<float>;
using kernels::Vector3;

class TubeRow : public Shape {
 public:
  TubeRow() : Shape(true, {{1, 0, 0}}) {}

  double area_in(const kernels::Axes<double>& /*frame*/) const override { return 0; }
  Moments moments(const Placed& tube, bool is_flat) const override {
    return Moments::of_tube(tube.frame.position, tube.frame.point({1, 0, 0}), tube.radius, is_flat);
  }

  std::optional<float> meet(const Placed& tube) const override {
    const FloatVector& from = tube.frame.position;
    const FloatVector to = from + tube.frame.heading;
    const float radius = tube.radius;
    if (std::min(from.x, to.x) > radius || std::max(from.x, to.x) < -radius ||
        std::min(from.y, to.y) > radius || std::max(from.y, to.y) < -radius)
      return std::nullopt;
    const kernels::TubeShape<float> shape(tube.frame.heading, radius, radius, 1, 0);
    if (!shape.covers(-from.x, -from.y)) return std::nullopt;
    return from.z + shape.at(-from.x, -from.y, 0).z;
  }

  void add_to(Primitives& primitives, const kernels::Instance3<double>& tube,
              const kernels::Radii& radii, const GraphSkins& /*skins*/, kernels::Look shade,
              std::int64_t layer) const override {
    tube.frame.map({0, 0, 0, 1, 0, 0}, primitives.lines.emplace_back());
    primitives.attributes.push_back({.depth = shade, .width = width_of(tube, radii)});
    primitives.layers.push_back(layer);
  }

 protected:
  /// It is wider if it stands for many.
  float width_of(const kernels::Instance3<double>& tube, const kernels::Radii& radii) const {
    if (tube.weight <= 1) return tube.width;
    const float radius = kernels::Detail::widened(
        static_cast<float>(radii.of(tube.width)), static_cast<float>(radius_in(tube.frame)),
        tube.weight, static_cast<float>(radii.most_widened));
    return static_cast<float>(radius / radii.half_step);
  }

 private:
  static float cover_of_ends(const Placed& tube) { return std::numbers::pi_v<float> * tube.radius; }

  float cover(const Placed& tube, const std::optional<FloatVector>& toward_eye) const override {
    const FloatVector& axis = tube.frame.heading;
    return cover_of_ends(tube) + 2 * (toward_eye ? axis.cross(*toward_eye) : axis).length();
  }

  // A point of a disc gives one on the front of a ball. The shaft is what that disc's rim sweeps.
  FloatVector point_on(const Placed& tube, const FloatVector& toward_eye,
                       Chance& chance) const override {
    const FloatVector& axis = tube.frame.heading;
    FloatVector offset{1, 1, 1};
    FloatVector base = tube.frame.position;
    if (chance.share() * cover(tube, toward_eye) < cover_of_ends(tube)) {
      const kernels::Axes<float> back = frame_along({{0, 0, 0}, toward_eye, {}});
      while (offset.x * offset.x + offset.y * offset.y >= 1)
        offset = {2 * chance.share() - 1, 2 * chance.share() - 1, 0};
      offset = {offset.dot(back.heading), offset.dot(back.left), offset.dot(back.up)};
      if (offset.dot(axis) > 0) base = base + axis;
    } else {
      const FloatVector sideways = axis.cross(toward_eye);
      offset = sideways * ((2 * chance.share() - 1) / std::max(sideways.length(), 1e-30F));
      base = base + axis * chance.share();
    }
    const float rise = std::sqrt(std::max(1 - offset.dot(offset), 0.0F));
    return base + (offset + toward_eye * rise) * tube.radius;
  }
};

/// To a probe, it is a tube of its mean width.
class LimbRow final : public TubeRow {
 public:
  std::uint16_t texel_at(const Placed& limb, const FloatVector& /*point*/,
                         Chance& chance) const override {
    const ShapeLibrary::Texture* const bark = limb.skins.texture(limb.skins.texture_of_limbs());
    return bark != nullptr
               ? kernels::short_texel(bark->image->mean, bark->options.is_tinted, chance.share())
               : 0;
  }

  void add_to(Primitives& primitives, const kernels::Instance3<double>& instance,
              const kernels::Radii& radii, const GraphSkins& skins, kernels::Look shade,
              std::int64_t layer) const override {
    const kernels::Axes<double>& frame = instance.frame;
    kernels::Limb& limb = primitives.limbs.emplace_back(
        kernels::Limb::between(frame.position, frame.point({1, 0, 0}),
                               {.depth = shade, .width = width_of(instance, radii)}, frame.left));
    if (instance.weight <= 1) limb.taper_to(instance.end_width(), radii.half_step);
    limb.texture = skins.texture_of_limbs();
    limb.layer = layer;
    if (limb.texture > 0)
      limb.wrap_from(kernels::share_of_bits(instance.seed), radii.half_step,
                     skins.texture(limb.texture)->aspect());
  }
};

class TriangleRow : public Shape {
 public:
  TriangleRow() : Shape(false, {{1, 0, 0}, {0, 1, 0}}) {}

  double area_in(const kernels::Axes<double>& frame) const override {
    const auto [x, y, z] = frame.heading.cross(frame.left);
    return std::hypot(x, y, z) / 2;
  }
  Moments moments(const Placed& triangle, bool is_flat) const override {
    return Moments::of_triangle(triangle.frame, is_flat);
  }

  std::optional<float> meet(const Placed& triangle) const override {
    const auto& [a, b, c, at] = triangle.frame;
    const float u = b.cross(at).z / a.cross(b).z;
    const float v = at.cross(a).z / a.cross(b).z;
    if (!(u > 0 && v > 0 && u + v < 1)) return std::nullopt;
    return at.z + u * a.z + v * b.z;
  }

  void add_to(Primitives& primitives, const kernels::Instance3<double>& triangle,
              const kernels::Radii& /*radii*/, const GraphSkins& /*skins*/, kernels::Look shade,
              std::int64_t layer) const override {
    const auto& [a, b, c, at] = triangle.frame;
    primitives.facets.push_back({at, at + a, at + b, triangle.breadth, layer, shade});
  }

 protected:
  float cover(const Placed& triangle, const std::optional<FloatVector>& toward_eye) const override {
    const FloatVector normal = triangle.frame.heading.cross(triangle.frame.left);
    return toward_eye ? std::abs(normal.dot(*toward_eye)) : normal.length();
  }

  FloatVector point_on(const Placed& triangle, const FloatVector& /*toward_eye*/,
                       Chance& chance) const override {
    const float u = chance.share();
    const float v = chance.share();
    return triangle.frame.point(u + v < 1 ? FloatVector{u, v, 0} : FloatVector{1 - u, 1 - v, 0});
  }
};

/// A triangle, but for what its texture cuts out.
class SkinRow final : public TriangleRow {
 public:
  Moments moments(const Placed& skin, bool is_flat) const override {
    Moments whole = TriangleRow::moments(skin, is_flat);
    whole.area *= skin.skins.opacities[skin.skin];
    return whole;
  }

  std::optional<float> meet(const Placed& skin) const override {
    const std::optional<float> z = TriangleRow::meet(skin);
    return z && colour_at(skin, {0, 0, *z}).alpha >= 128 ? z : std::nullopt;
  }

  std::uint16_t texel_at(const Placed& skin, const FloatVector& point,
                         Chance& chance) const override {
    const ShapeLibrary::Texture* const texture =
        skin.skins.texture(skin.skins.all[skin.skin].texture);
    return texture != nullptr ? kernels::short_texel(colour_at(skin, point),
                                                     texture->options.is_tinted, chance.share())
                              : 0;
  }

  void add_to(Primitives& primitives, const kernels::Instance3<double>& skin,
              const kernels::Radii& /*radii*/, const GraphSkins& /*skins*/, kernels::Look shade,
              std::int64_t layer) const override {
    const double radius = radius_in(skin.frame);
    primitives.skins.push_back({skin.frame,
                                {static_cast<std::uint32_t>(skin.width), 0},
                                0,
                                1,
                                radius,
                                radius,
                                skin.breadth,
                                layer,
                                shade});
  }

 private:
  static Color colour_at(const Placed& skin, const FloatVector& point) {
    const auto& [a, b, c, at] = skin.frame;
    const FloatVector normal = a.cross(b);
    const FloatVector dual = normal * (1 / (normal.dot(normal) + 1e-37F));
    return skin.skins.texel_at(skin.skins.all[skin.skin], (point - at).cross(b).dot(dual),
                               a.cross(point - at).dot(dual));
  }

  FloatVector point_on(const Placed& skin, const FloatVector& toward_eye,
                       Chance& chance) const override {
    constexpr int kMostTries = 64;
    for (int tries = 1;; ++tries) {
      const FloatVector point = TriangleRow::point_on(skin, toward_eye, chance);
      if (tries == kMostTries || colour_at(skin, point).alpha >= 128) return point;
    }
  }
};

}  // namespace

FloatVector Chance::point() {
  for (;;) {
    const FloatVector point{2 * share() - 1, 2 * share() - 1, 2 * share() - 1};
    if (const float square = point.dot(point); square < 1 && square > 1e-4F) return point;
  }
}

kernels::Axes<float> frame_along(const Probe& probe) {
  const auto& [point, z, lineage] = probe;
  FloatVector x = std::abs(z.x) < 0.7F ? FloatVector{0, -z.z, z.y} : FloatVector{z.z, 0, -z.x};
  x = x * (1 / x.length());
  const FloatVector y = z.cross(x);
  return {{x.x, y.x, z.x},
          {x.y, y.y, z.y},
          {x.z, y.z, z.z},
          {-x.dot(point), -y.dot(point), -z.dot(point)}};
}

const Shape& Shape::of(std::uint32_t node) {
  static const TubeRow tube;
  static const LimbRow limb;
  static const TriangleRow triangle;
  static const SkinRow skin;
  static const std::array<const Shape*, kernels::kNothing> table{&tube, &limb, &triangle, &skin};
  return *table[node];
}

Shape::Placed Shape::place(const kernels::Instance3<float>& instance, const kernels::Radii& radii,
                           const GraphSkins& skins) {
  const Shape& shape = of(instance.node);
  const auto radius = static_cast<float>(
      radii.of(shape.has_width ? (instance.width + instance.end_width()) / 2 : 0));
  if (shape.has_width) return {shape, instance.frame, radius, skins};
  if (instance.breadth >= 2 * radius)
    return {shape, instance.frame, 0, skins,
            instance.node == kernels::kSkin ? static_cast<std::uint32_t>(instance.width) : 0};
  const auto& [a, b, c, at] = instance.frame;
  const auto [from, to] = kernels::spine_of(at, at + a, at + b);
  return {of(kernels::kTube), {.heading = to - from, .position = from}, radius, skins};
}

Shape::Shape(bool takes_width, std::vector<Vector3> corners)
    : has_width(takes_width), corners_(std::move(corners)) {
  high_ = {reach({1, 0, 0}), reach({0, 1, 0}), reach({0, 0, 1})};
}

double Shape::reach(const Vector3& direction) const {
  double farthest = 0;
  for (const Vector3& corner : corners_) farthest = std::max(farthest, direction.dot(corner));
  return farthest;
}

double Shape::radius_in(const kernels::Axes<double>& frame) const {
  double radius = 0;
  for (const Vector3& corner : corners_) {
    const auto [x, y, z] = frame.direction(corner);
    radius = std::max(std::hypot(x, y, z), radius);
  }
  return radius;
}

Probe Shape::probe(const Placed& placed, bool is_flat, Chance& chance) const {
  constexpr int kMostTries = 64;
  const float most = cover(placed, std::nullopt);
  FloatVector toward_eye{0, 0, 1};
  for (int tries = 0; !is_flat && tries < kMostTries; ++tries) {
    toward_eye = chance.point();
    toward_eye = toward_eye * (1 / toward_eye.length());
    if (chance.share() * most <= cover(placed, toward_eye)) break;
  }
  return {point_on(placed, toward_eye, chance), toward_eye, {}};
}

}  // namespace lsys
