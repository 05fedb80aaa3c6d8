// The picture of a node's stand-in: an elliptical splat, as in Zwicker, Pfister, van Baar and
// Gross, "EWA Volume Splatting" (2001), but with a hard edge and an even opacity.
#pragma once

#include <cmath>

#include "kernels/draw/solid/scene_graph.hpp"

namespace lsys::kernels {

/// An ellipse, in the frame that its instance is in, with y up.
struct Splat {
  /// One that covers more than its ellipse grows, up to this many times its area.
  static constexpr float kMostGrowth = 3;

  Triple<float> center;
  float xx, xy, yy;  ///< Its ellipse is where the inverse of this matrix is below 1.
  float depth;       ///< Half the depth of its ellipsoid.
  float opacity;

  /// `blur` is added to the squares of its half axes.
  LSYS_HOST_DEVICE static Splat of(const StandIn& stand_in, const Axes<float>& frame, float scale,
                                   float weight, bool is_packed, float blur) {
    // A triangle's ellipse must double its area to reach the corners.
    constexpr float kPackedArea = 2.2F;
    const Triple<float> x{frame.heading.x, frame.left.x, frame.up.x};
    const Triple<float> y{frame.heading.y, frame.left.y, frame.up.y};
    const Triple<float> z{frame.heading.z, frame.left.z, frame.up.z};
    const Triple<float> shape_x = stand_in.shape(x);
    const auto root = [](float square) { return std::sqrt(square > 0 ? square : 0); };
    Splat splat{frame.point(stand_in.center),    x.dot(shape_x) + blur,          y.dot(shape_x),
                y.dot(stand_in.shape(y)) + blur, root(z.dot(stand_in.shape(z))), 0};
    const float covered = root(z.dot(stand_in.cover(z))) * scale * weight;
    const float density =
        covered / (3.14159265F * root(splat.xx * splat.yy - splat.xy * splat.xy) + 1e-30F);
    splat.opacity = is_packed || density > 1 ? 1 : density;
    splat.resize(is_packed ? kPackedArea : held_between(density, 1.0F, float{kMostGrowth}));
    return splat;
  }

  /// Multiplies the splat's area by `factor`.
  LSYS_HOST_DEVICE void resize(float factor) {
    xx *= factor;
    xy *= factor;
    yy *= factor;
  }

  /// How far above its centre it shows, for a share from -1 to 1. An opaque node shows its front.
  LSYS_HOST_DEVICE float rise_at(float share) const {
    return depth * (0.67F * opacity + 0.8F * (1 - opacity) * share);
  }
  LSYS_HOST_DEVICE float depth_at(float share) const { return center.z + rise_at(share); }

  LSYS_HOST_DEVICE bool covers(float x, float y) const {
    x -= center.x;
    y -= center.y;
    return yy * x * x - 2 * xy * x * y + xx * y * y < xx * yy - xy * xy;
  }
};

/// A faint splat, as specks that together cover as many points. That takes time for its area rather
/// than for its ellipse. They lie on Vogel's spiral, which spreads them evenly.
class SpeckSpiral {
 public:
  static constexpr float kMostOpacity = 0.4F;

  /// The splat is in samples, but for its depth, which `gain` turns into the projected z.
  LSYS_DEVICE SpeckSpiral(const Splat& splat, std::uint32_t seed, float gain)
      : seed_(seed),
        middle_(splat.rise_at(0) * gain),
        half_depth_(splat.rise_at(1) * gain - middle_) {
    constexpr float kMostPoints = 2.5F;  // Of one speck. More would show as grain.
    const float determinant = std::sqrt(std::max(splat.xx * splat.yy - splat.xy * splat.xy, 0.0F));
    // Specks of one splat overlap a little, which its area has allowed for already.
    const float points =
        kPoints * 3.14159265F * determinant * splat.opacity * (1 + 0.2F * splat.opacity);
    rounds_ =
        static_cast<std::int32_t>(std::min(points * (1 / kMostPoints / Specks::kCount), 1e3F)) + 1;
    per_speck_ = 1 / static_cast<float>(rounds_ * Specks::kCount);
    points_each_ = points * per_speck_;
    const float per_half_x = 1 / std::sqrt(splat.xx);
    x_by_u_ = splat.xx * per_half_x;
    y_by_u_ = splat.xy * per_half_x;
    y_by_v_ = determinant * per_half_x;
    const float tangent = 2 * share_of_bits(seed) - 1;
    const float factor = ((seed & 1) != 0 ? 1 : -1) / (1 + tangent * tangent);
    cos_ = (1 - tangent * tangent) * factor;
    sin_ = 2 * tangent * factor;
  }

  LSYS_DEVICE std::int32_t rounds() const { return rounds_; }
  LSYS_DEVICE std::int32_t round() const { return round_; }

  /// Those of the present round, relative to the splat's centre and with y down.
  LSYS_DEVICE Specks specks(const SplatShape::Looks& looks) const {
    Specks specks;
    specks.looks = &looks[(seed_ + round_) % SplatShape::kLooks];
    // Multiples of the golden angle. The next round starts at 8 of them.
    const std::array<float, Specks::kCount> cosines{1,        -0.7374F, 0.0874F,  0.6084F,
                                                    -0.9847F, 0.8438F,  -0.2596F, -0.4609F};
    const std::array<float, Specks::kCount> sines{0,        0.6755F,  -0.9962F, 0.7936F,
                                                  -0.1742F, -0.5367F, 0.9657F,  -0.8874F};
    LSYS_SIMD_LOOP
    for (std::int32_t i = 0; i < Specks::kCount; ++i) {
      const std::int32_t number = round_ * Specks::kCount + i;
      const std::uint32_t bits = scrambled(seed_ + static_cast<std::uint32_t>(number));
      const auto share = [&](int shift) {
        return (static_cast<float>(static_cast<std::int32_t>(bits >> shift & 511)) + 0.5F) / 512;
      };
      const float radius = std::sqrt((static_cast<float>(number) + share(0)) * per_speck_);
      const float u = radius * (cos_ * cosines[i] - sin_ * sines[i]);
      const float v = radius * (cos_ * sines[i] + sin_ * cosines[i]);
      specks.x[i] = x_by_u_ * u;
      specks.y[i] = -(y_by_u_ * u + y_by_v_ * v);
      specks.z[i] = middle_ + half_depth_ * (2 * share(9) - 1);
      specks.points[i] =
          run_of_points(static_cast<std::int32_t>(points_each_ + share(18)), bits >> 29);
    }
    return specks;
  }

  /// Goes on to the next round.
  LSYS_DEVICE void turn() {
    ++round_;
    const float cos = 0.9393F * cos_ - 0.3430F * sin_;
    sin_ = 0.9393F * sin_ + 0.3430F * cos_;
    cos_ = cos;
  }

 private:
  std::uint32_t seed_;
  float middle_, half_depth_;
  std::int32_t round_ = 0;
  std::int32_t rounds_;
  float per_speck_, points_each_;
  float x_by_u_, y_by_u_, y_by_v_;  // From the unit disc to the ellipse.
  float cos_, sin_;
};

/// The mean normal of a stand-in, as the bits of a Look.
LSYS_DEVICE inline Look mean_normal_of(const StandIn& stand_in, const Axes<float>& frame) {
  if (stand_in.is_plane == 0) return kScattered;
  const Triple<float> facing =
      frame.direction(stand_in.cover({frame.heading.z, frame.left.z, frame.up.z}));
  const float per_length = 1 / (facing.length() + 1e-30F);
  return normal_bits(facing.x * per_length, -facing.y * per_length, 0.5F);
}

/// The shade of one of a stand-in's looks, in an instance of that lineage.
LSYS_DEVICE inline Look shade_of(const StandIn& stand_in, std::uint32_t index, const Lineage& outer,
                                 const SceneShading& shading) {
  const std::uint32_t look = stand_in.looks[index];
  const auto own = static_cast<std::int32_t>(look & 0xFF);
  return shading.of(outer.start + outer.share * stand_in.starts[index],
                    static_cast<std::int32_t>(outer.depth + (look >> StandIn::kDepthShift)),
                    (look & StandIn::kSetsColour) != 0
                        ? own
                        : ColourChange::sum(outer.colour.index, own,
                                            static_cast<int>(look >> StandIn::kRangeShift & 3)),
                    (look & StandIn::kIsPolygon) != 0);
}

}  // namespace lsys::kernels
