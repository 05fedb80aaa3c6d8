// Rasterise skins: in, placed meshes or limbs; out, the samples that they cover. Each takes as few
// triangles as its size in the picture allows.
#pragma once

#include "kernels/draw/solid/rasterise.hpp"

namespace lsys::kernels {

/// How far the triangles may stray from the true shape, in samples. A pixel has three across.
inline constexpr double kSkinTolerance = 0.6;

template <std::int32_t kLanes>
struct DrawSkins {
  SkinBatch given;
  Rasteriser<kLanes> target;
  double samples_per_unit;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t i, Painter& painter) const {
    const PlacedSkins& placed = given.placed[i];
    const Axes<double>& view = target.lens.axes;
    const Vector3 origin = view.point(placed.frame.position);
    const double radius = placed.radius * samples_per_unit;
    if (!target.lens.bounds(origin, {radius, radius, radius})
             .padded(target.radii.least)
             .meets(target.box()))
      return;
    const double scale = placed.scale * samples_per_unit;
    Piece skins{placed.levels.first, 1};
    for (std::uint32_t level = 0; level < placed.levels.length; ++level) {
      const SkinLevel& own = given.levels[placed.levels.first + level];
      if (level > 0 && own.error * scale * target.lens.gain(origin.z + radius) > kSkinTolerance)
        break;
      skins = own.skins;
    }
    const Look shade = given.shade != 0 ? given.shade : static_cast<Look>(placed.shade);

    for (std::uint32_t k = placed.share; k < skins.length; k += placed.shares) {
      const Skin& skin = given.skins[skins.first + k];
      const auto corner = [&](std::size_t at) {
        return placed.frame.point(skin.corners[at].template as<double>());
      };
      const auto normal = [&](std::size_t at) {
        const Vector3 own = placed.frame.normal(skin.normals[at].template as<double>());
        return view.direction(own * (1 / (scale * placed.scale))).template as<float>();
      };
      if (placed.breadth * samples_per_unit >= 2 * target.radii.least) {
        target.draw_skin({view.point(corner(0)), view.point(corner(1)), view.point(corner(2))},
                         {normal(0), normal(1), normal(2)}, skin, given.textures, shade,
                         placed.layer, painter);
        continue;
      }
      const auto [from, to] = spine_of(corner(0), corner(1), corner(2));
      target.draw_tube(from, to, 0, given.textures.with_mean(shade | skin.leaf, skin.texture, 0.5F),
                       placed.layer, painter);
    }
  }
};

/// A limb has `shares` work items, which take turns around it.
template <std::int32_t kLanes>
struct DrawLimbs {
  struct Corner {
    Vector3 point;
    Triple<float> normal;
    float u, v;
  };

  LimbBatch given;
  Rasteriser<kLanes> target;
  double samples_per_unit;
  std::int32_t shares;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t item, Painter& painter) const {
    const Limb& limb = given.limbs[item / shares];
    const auto share = static_cast<std::int32_t>(item % shares);
    const Lens& lens = target.lens;
    const auto shade = static_cast<Look>(
        std::min(given.rule.of(static_cast<double>(limb.index), limb.attributes), 1.0) * kTopShade +
        0.5);
    const Vector3 from = lens.axes.point(limb.from);
    const Vector3 half = (lens.axes.point(limb.to) - from) * 0.5;
    const double widest = std::max(limb.start.width, limb.end.width) * target.radii.half_step;
    const double gain = lens.gain(from.z + half.z + std::abs(half.z) + widest);
    const double taper =
        std::abs(limb.start.width - limb.end.width) * target.radii.half_step * gain;
    if ((widest * gain < kWidestPlainLimb && taper < 1) || widest * gain < target.radii.least ||
        limb.length() == 0) {
      if (share == 0)
        target.draw_tube(
            limb.from, limb.to, (limb.start.width + limb.end.width) / 2,
            given.textures.with_mean(shade, limb.texture, slot_x(mix(limb.layer) % kPoints)),
            limb.layer, painter);
      return;
    }
    const double reach = 1.5 * widest + target.radii.least;
    if (!lens.bounds(from + half,
                     {std::abs(half.x) + reach, std::abs(half.y) + reach, std::abs(half.z) + reach})
             .meets(target.box()))
      return;
    const auto sides = static_cast<std::int32_t>(
        held_between(2.6 * std::sqrt(widest * gain / kSkinTolerance), 5.0, 96.0));
    const std::int32_t tip_rings = limb.has_tip != 0 ? sides / 4 + 1 : 0;
    for (std::int32_t number = limb.has_foot != 0 ? -Limb::kFootRings : 0; number <= tip_rings;
         ++number) {
      if (number == -1) continue;  // The foot's edge.
      // One triangle at a time, since a GPU has too few registers to keep what two share.
      for (std::int32_t triangle = share; triangle < 2 * sides; triangle += shares) {
        const std::int32_t side = triangle / 2;
        const std::int32_t is_upper = triangle % 2;
        const auto corner = [&](std::int32_t up, std::int32_t around) {
          Limb::Ring ring =
              limb.ring(number + up, tip_rings, target.radii.half_step / samples_per_unit);
          const double sample = 1 / (gain * samples_per_unit);
          if (std::abs(number + up) <= 1)
            ring.radius = std::max(ring.radius, target.radii.least * sample);
          // The next limb may have other sides, and would leave a crack.
          if (number + up == 1 && limb.has_tip == 0)
            ring.center = ring.center + limb.axis.as<double>() * (kSkinTolerance * sample);
          const auto [point, normal] = limb.vertex(ring, side + around, sides);
          return Corner{lens.axes.point(point),
                        lens.axes.direction(normal.template as<double>() * (1 / samples_per_unit))
                            .template as<float>(),
                        static_cast<float>(side + around) / static_cast<float>(sides), ring.v};
        };
        draw_front(corner(0, 0), corner(is_upper, 1), corner(1, 1 - is_upper), limb, shade,
                   painter);
      }
    }
  }

  /// The eye sees a limb's outside, or from within it, past it.
  template <class Painter>
  LSYS_DEVICE void draw_front(const Corner& a, const Corner& b, const Corner& c, const Limb& limb,
                              Look shade, Painter& painter) const {
    const Perspective<double>& eye = target.lens.perspective;
    const Vector3 to_eye = Vector3{-eye.shear_x, -eye.shear_y, 1} - a.point * eye.per_distance;
    if (!((b.point - a.point).cross(c.point - a.point).dot(to_eye) > 0)) return;
    target.draw_skin({a.point, b.point, c.point}, {a.normal, b.normal, c.normal},
                     {{}, {}, {a.u, b.u, c.u}, {a.v, b.v, c.v}, limb.texture, 0}, given.textures,
                     shade, limb.layer, painter);
  }
};

template <class Backend>
void rasterise(Backend& backend, const SkinBatch& batch, const GBuffer& buffer) {
  draw_in_patches(
      backend, batch.placed.size(), 4096,
      DrawSkins<kSampleLanes<Backend>>{batch, {buffer}, buffer.lens.axes.left.length()});
}

template <class Backend>
void rasterise(Backend& backend, const LimbBatch& batch, const GBuffer& buffer) {
  constexpr std::int32_t kShares = Backend::kIsCpu ? 1 : 8;
  draw_in_patches(
      backend, kShares * batch.limbs.size(), 2048,
      DrawLimbs<kSampleLanes<Backend>>{batch, {buffer}, buffer.lens.axes.left.length(), kShares});
}

}  // namespace lsys::kernels
