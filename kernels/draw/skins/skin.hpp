// A skin is a triangle of a surface or of a limb: its normals are smooth, and it may have a
// texture.
#pragma once

#include "kernels/draw/skins/textures.hpp"
#include "kernels/draw/solid/shapes.hpp"

namespace lsys::kernels {

struct alignas(16) Skin {
  std::array<Triple<float>, 3> corners;
  std::array<Triple<float>, 3> normals;  ///< See Axes::normal.
  std::array<float, 3> u, v;
  std::uint32_t texture;
  Look leaf;  ///< kLeaf or 0.
};

/// Its texture is filtered between four texels of a mipmap level, which chance picks from the two
/// nearest. Its alpha is the share of a sample's points that it covers, so a cut-out keeps its
/// area at any size.
class SkinShape : public TriangleShape {
 public:
  /// Whether it shows in that buffer as a plain triangle would.
  LSYS_DEVICE static bool is_plain(const Skin& skin, const Textures& textures,
                                   const GBuffer& buffer) {
    return buffer.is_depth_map &&
           (skin.texture == 0 || !textures.headers[skin.texture - 1].cuts_out);
  }

  /// `rays` are the corners in homogeneous coordinates, with y down. `normals` are in the lens's
  /// frame, as is `facing`, which is the cross product of two sides.
  template <class Real>
  LSYS_DEVICE SkinShape(const TriangleShape& triangle, const std::array<Triple<Real>, 3>& rays,
                        const Triple<Real>& facing, const std::array<Triple<float>, 3>& normals,
                        const Skin& skin, const Textures& textures, Look shade, std::uint32_t seed)
      : TriangleShape(triangle),
        u_{skin.u[0], skin.u[1] - skin.u[0], skin.u[2] - skin.u[0]},
        v_{skin.v[0], skin.v[1] - skin.v[0], skin.v[2] - skin.v[0]},
        seed_(seed),
        texture_(skin.texture > 0 ? &textures.headers[skin.texture - 1] : nullptr),
        texels_(textures.texels.address()) {
    const Triple<Real> first = rays[1].cross(rays[2]), second = rays[2].cross(rays[0]),
                       third = rays[0].cross(rays[1]);
    const Real volume = first.dot(rays[0]);
    sum_ = ((first + second + third) * (1 / volume)).template as<float>();
    second_ = (second * (1 / volume)).template as<float>();
    third_ = (third * (1 / volume)).template as<float>();
    // The side that shows is the one that is lit.
    const float side =
        ((normals[0] + normals[1] + normals[2]).template as<Real>().dot(facing) < 0) == (volume < 0)
            ? -1
            : 1;
    const auto unit = [&](std::size_t i) {
      return normals[i] * (side / (normals[i].length() + 1e-30F));
    };
    normal_ = unit(0);
    to_second_ = unit(1) - normal_;
    to_third_ = unit(2) - normal_;
    look = shade | skin.leaf;
    tint_ = texture_ != nullptr && !textures.palette.empty()
                ? textures.tint_of(texture_->is_tinted, shade)
                : 0;
  }

  /// For the samples from the one whose corner is (x, y) on: their looks, and the points that
  /// their texels leave.
  template <std::int32_t kLanes>
  LSYS_DEVICE void shade(float x, float y, std::int32_t column, std::int32_t row,
                         std::array<Look, kLanes>& looks,
                         std::array<std::uint32_t, kLanes>& screens) const {
    std::array<float, kLanes> seconds, thirds, per_sums, dithers;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Triple<float> point{x + static_cast<float>(lane) + 0.5F, y + 0.5F, 1};
      per_sums[lane] = 1 / sum_.dot(point);
      // The middle of a sample may lie outside.
      seconds[lane] = held_between(second_.dot(point) * per_sums[lane], 0.0F, 1.0F);
      thirds[lane] = held_between(third_.dot(point) * per_sums[lane], 0.0F, 1 - seconds[lane]);
      dithers[lane] = dither_at(0, column + lane, row);
      const Triple<float> normal = normal_ + to_second_ * seconds[lane] + to_third_ * thirds[lane];
      const float per_length = 1 / (normal.length() + 1e-20F);
      looks[lane] =
          normal_bits(normal.x * per_length, -normal.y * per_length, dithers[lane]) | look;
      screens[lane] = kAllPoints;
    }
    if (texture_ == nullptr) return;

    const std::int32_t width = texture_->width, height = texture_->height;
    const auto top_level = static_cast<float>(texture_->levels - 1);
    const std::int32_t tiles = texture_->tiles ? -1 : 0;
    std::array<std::int32_t, kLanes> levels, lefts, rights, bottoms, tops, rightwards, upwards;
    std::array<float, kLanes> sharpness;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const auto stride_squared = [&](float second, float third, float sum) {
        second = (second - seconds[lane] * sum) * per_sums[lane];
        third = (third - thirds[lane] * sum) * per_sums[lane];
        const float across = (u_.y * second + u_.z * third) * static_cast<float>(width);
        const float along = (v_.y * second + v_.z * third) * static_cast<float>(height);
        return across * across + along * along;
      };
      const float square = held_between((stride_squared(second_.x, third_.x, sum_.x) +
                                         stride_squared(second_.y, third_.y, sum_.y)) /
                                            2,
                                        1e-12F, 1e12F);
      // The bits of a float are nearly its logarithm.
      const float octave =
          static_cast<float>(std::bit_cast<std::int32_t>(square)) * 0x1p-24F - 63.5F;
      levels[lane] =
          static_cast<std::int32_t>(held_between(octave + dithers[lane], 0.0F, top_level));
      sharpness[lane] = square < 1 ? 1 / std::sqrt(square) : 1;
      const auto locate = [&](const Triple<float>& plane, std::int32_t finest, std::int32_t& low,
                              std::int32_t& high, std::int32_t& weight) {
        const std::int32_t count = finest >> levels[lane] > 1 ? finest >> levels[lane] : 1;
        const float place = plane.x + plane.y * seconds[lane] + plane.z * thirds[lane];
        const float share = held_between(
            place - static_cast<float>(static_cast<std::int32_t>(std::floor(place)) & tiles), 0.0F,
            1.0F);
        const auto fixed = static_cast<std::int32_t>(share * static_cast<float>(count) * 256) + 128;
        weight = fixed & 255;
        low = fixed >= 256 ? (fixed >> 8) - 1 : (count - 1) & tiles;
        high = fixed >> 8 < count ? fixed >> 8 : (count - 1) & ~tiles;
        return count;
      };
      const std::int32_t columns = locate(u_, width, lefts[lane], rights[lane], rightwards[lane]);
      locate(v_, height, bottoms[lane], tops[lane], upwards[lane]);
      bottoms[lane] *= columns;
      tops[lane] *= columns;
    }
    std::array<std::array<std::uint32_t, kLanes>, 4> near;
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Color* const texels = texels_ + texture_->offsets[levels[lane]];
      near[0][lane] = std::bit_cast<std::uint32_t>(texels[bottoms[lane] + lefts[lane]]);
      near[1][lane] = std::bit_cast<std::uint32_t>(texels[bottoms[lane] + rights[lane]]);
      near[2][lane] = std::bit_cast<std::uint32_t>(texels[tops[lane] + lefts[lane]]);
      near[3][lane] = std::bit_cast<std::uint32_t>(texels[tops[lane] + rights[lane]]);
    }
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const std::uint32_t texel =
          mixed(mixed(near[0][lane], near[1][lane], rightwards[lane]),
                mixed(near[2][lane], near[3][lane], rightwards[lane]), upwards[lane]);
      const float opacity = held_between(
          (channel_of(texel, 3) * (1.0F / 255) - 0.5F) * sharpness[lane] + 0.5F, 0.0F, 1.001F);
      screens[lane] = screen_at(opacity, seed_, column + lane, row);
      const Look own = texel_look(channel_of(texel, 0), channel_of(texel, 1), channel_of(texel, 2),
                                  tint_, dithers[lane]);
      looks[lane] = tint_ != 0 ? (looks[lane] & ~Look{kTopShade}) | own : looks[lane];
    }
  }

 private:
  /// Two channels at a time. `weight` is in 256ths.
  LSYS_DEVICE static std::uint32_t mixed(std::uint32_t from, std::uint32_t to,
                                         std::uint32_t weight) {
    constexpr std::uint32_t kEven = 0x00FF'00FF;
    const auto pair = [&](int shift) {
      return (from >> shift & kEven) * (256 - weight) + (to >> shift & kEven) * weight +
             0x0080'0080;
    };
    return (pair(0) >> 8 & kEven) | (pair(8) & ~kEven);
  }

  // The shares of the second and the third corner, over `sum_`, are dot products with (x, y, 1).
  Triple<float> second_, third_, sum_;
  Triple<float> normal_, to_second_, to_third_;
  Triple<float> u_, v_;  // At the first corner, and the changes to the others.
  std::uint32_t seed_;
  std::uint32_t tint_;  // 0 if it shows no texels.
  const TextureHeader* texture_;
  const Color* texels_;
};

}  // namespace lsys::kernels
