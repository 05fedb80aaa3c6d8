// Resolve: in, the samples of a band and the maps of the light; out, the colours of its pixels.
// Each sample is lit, and counts by the points that it covers. Lanes are neighbouring pixels.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "kernels/draw/solid/lighting.hpp"

namespace lsys::kernels {

template <std::int32_t kLanes>
class PixelResolver {
 public:
  /// Resolves `kLanes` pixels of a row, from (x, y) on. y counts from the band's first row.
  LSYS_DEVICE PixelResolver(const Resolving& task, std::int32_t x, std::int32_t y)
      : task_(task), x_(x), y_(y), count_(std::min(task.width - x, std::int32_t{kLanes})) {}

  LSYS_DEVICE void resolve(Color* pixels) {
    const std::int32_t across = task_.samples_across;
    if (is_blank()) {
      for (std::int32_t lane = 0; lane < count_; ++lane) pixels[lane] = task_.background;
      return;
    }
    const bool is_lit = !task_.reflectances.empty();
    if (!task_.sky.texels.empty()) look_around();
    for (std::int32_t down = 0; down < across; ++down) {
      for (std::int32_t right = 0; right < across; ++right) {
        load(right, down);
        is_lit ? add_lit(right, down) : add_plain();
      }
    }
    store(pixels);
  }

 private:
  using Floats = std::array<float, kLanes>;
  using Words = std::array<std::uint32_t, kLanes>;

  LSYS_DEVICE const Sample* first_sample(std::int32_t down) const {
    const std::int32_t across = task_.samples_across;
    return &task_.view.at(x_ * across, task_.view.first_row + y_ * across + down);
  }

  LSYS_DEVICE bool is_blank() const {
    Sample any = 0;
    for (std::int32_t down = 0; down < task_.samples_across; ++down) {
      const Sample* const samples = first_sample(down);
      for (std::int32_t i = 0; i < count_ * task_.samples_across; ++i) any |= samples[i];
    }
    return any >> kSurfaceBits == 0;
  }

  LSYS_DEVICE void load(std::int32_t right, std::int32_t down) {
    const Sample* const samples = first_sample(down) + right;
    const float per_nearness = task_.view.is_flat() ? 0 : 1 / task_.view.nearness_per_sample;
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Sample sample = samples[std::min(lane, count_ - 1) * task_.samples_across];
      points_[lane] =
          static_cast<float>(count_bits(static_cast<std::uint32_t>(sample >> kSurfaceBits)));
      colours_[lane] = std::bit_cast<std::uint32_t>(task_.palette[sample % (1 << kShadeBits)]);
      if (task_.reflectances.empty()) continue;
      reflectances_[lane] =
          std::bit_cast<std::uint32_t>(task_.reflectances[sample % (1 << kLookBits) >> kShadeBits]);
      depths_[lane] =
          static_cast<float>(static_cast<std::int64_t>((sample & kSurfaceMask) >> kLookBits) -
                             task_.focus) *
          per_nearness;
    }
  }

  LSYS_DEVICE static float byte_of(std::uint32_t word, int index) {
    return static_cast<float>(static_cast<std::int32_t>(word >> 8 * index & 0xFF));
  }

  LSYS_DEVICE void add_plain() {
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      red_[lane] += points_[lane] * byte_of(colours_[lane], 0);
      green_[lane] += points_[lane] * byte_of(colours_[lane], 1);
      blue_[lane] += points_[lane] * byte_of(colours_[lane], 2);
      covered_[lane] += points_[lane];
    }
  }

  /// Light is linear in the stored values, so the mean of lit samples is the lit mean.
  LSYS_DEVICE void add_lit(std::int32_t right, std::int32_t down) {
    Floats sunshine;
    find_sunshine(right, down, sunshine);
    const float per_near = task_.sky.per_side / SkyMap::kNearReach;
    const float per_far = task_.sky.per_side / SkyMap::kFarReach;
    const float haze_at_focus = task_.haze_at_focus;
    const float haze_per_sample = task_.haze_per_sample;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const float z = depths_[lane];
      const auto hidden = [&](std::size_t scale, float per_reach) {
        const float cover = covers_[scale][lane];
        return held_between((sums_of_depths_[scale][lane] - cover * z) * per_reach, -0.25F * cover,
                            cover);
      };
      const float open = 1 - 0.4F * hidden(0, 1.5F * per_near) - 0.54F * hidden(1, 1.1F * per_far);
      const float haze =
          held_between(haze_at_focus + z * haze_per_sample, 0.8F, 1.1F) * (1.0F / 128);
      const float sky = byte_of(reflectances_[lane], 0) * (0.2F + 0.8F * open) * haze;
      const float sun =
          byte_of(reflectances_[lane], 1) * (0.6F + 0.4F * open) * sunshine[lane] * haze;
      const float gloss = byte_of(reflectances_[lane], 2) * sunshine[lane];
      // The sky is a little blue, and the sun a little yellow.
      const auto channel = [&](int index, float of_sky, float of_sun) {
        const float value = byte_of(colours_[lane], index) * (of_sky * sky + of_sun * sun) + gloss;
        return points_[lane] * (value < 255 ? value : 255);
      };
      red_[lane] += channel(0, 0.92F, 1.16F);
      green_[lane] += channel(1, 1, 1);
      blue_[lane] += channel(2, 1.12F, 0.78F);
      covered_[lane] += points_[lane];
    }
  }

  /// Each sample of a pixel looks at another place around itself in the shadow map.
  LSYS_DEVICE void find_sunshine(std::int32_t right, std::int32_t down, Floats& sunshine) const {
    constexpr float kPenumbra = 0.0035F;  // As a share of the map.
    // The shadow bias: what lies less than this share of the map in front of a point does not shade
    // it, or a surface would shade itself.
    constexpr float kBias = 0.0035F;
    constexpr float kLeastBias = 2.5F;  // In texels, for the small maps of a small --memory.
    const ShadowMap map = task_.shadows;
    const float bias = std::max(kBias * static_cast<float>(map.side), float{kLeastBias});
    for (float& share : sunshine) share = 1;
    if (map.depths.empty()) return;
    const std::int32_t across = task_.samples_across;
    const auto side = static_cast<float>(map.side);
    const auto offset = [&](std::int32_t index) {
      return ((static_cast<float>(index) + 0.5F) / static_cast<float>(across) - 0.5F) * kPenumbra *
                 side +
             side / 2 - 0.5F;
    };
    const float left = static_cast<float>(x_ * across + right + 0.5 - task_.view.lens.half_width);
    const float y = static_cast<float>(task_.view.first_row + y_ * across + down + 0.5 -
                                       task_.view.lens.half_height);
    const float offset_x = offset(down), offset_y = offset(right);
    const LocalLens lens = task_.focus_lens;
    const float per_texel = 1 / map.from_focus.up.length();
    std::array<std::int32_t, kLanes> texels;
    Floats heights, shares_x, shares_y, trusts;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Triple<float> point = map.from_focus.point(
          lens.point_at({left + static_cast<float>(lane * across), y, depths_[lane]}));
      const float column = held_between(point.x + offset_x, 0.0F, side - 1.001F);
      const float row = held_between(point.y + offset_y, 0.0F, side - 1.001F);
      const auto whole_x = static_cast<std::int32_t>(column);
      const auto whole_y = static_cast<std::int32_t>(row);
      texels[lane] = whole_y * map.side + whole_x;
      shares_x[lane] = column - static_cast<float>(whole_x);
      shares_y[lane] = row - static_cast<float>(whole_y);
      heights[lane] = point.z + bias;
      trusts[lane] = held_between((1 - point.length() * map.per_reach) * 4, 0.0F, 1.0F);
      // Beyond the map, what lies in front is mostly in the sun, and what lies behind mostly not.
      const float ahead = point.dot(map.from_focus.up) * per_texel * map.per_reach;
      sunshine[lane] = held_between(0.6F + ahead, 0.4F, 0.85F);
    }
    std::array<Floats, 4> casters;
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      for (std::int32_t corner = 0; corner < 4; ++corner)
        casters[corner][lane] = map.depths[texels[lane] + corner / 2 * map.side + corner % 2];
    }
    const float per_fading = 1 / bias;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const auto lit = [&](std::size_t corner) {
        return held_between(1 - (casters[corner][lane] - heights[lane]) * per_fading, 0.0F, 1.0F);
      };
      const float share = between(between(lit(0), lit(1), shares_x[lane]),
                                  between(lit(2), lit(3), shares_x[lane]), shares_y[lane]);
      sunshine[lane] = between(sunshine[lane], share, trusts[lane]);
    }
  }

  LSYS_DEVICE static float between(float from, float to, float share) {
    return from + (to - from) * share;
  }

  LSYS_DEVICE void look_around() {
    const SkyMap& sky = task_.sky;
    const auto place = [&](std::int32_t pixel, std::int32_t texels) {
      return held_between((static_cast<float>(pixel) + 0.5F) * sky.texels_per_pixel - 0.5F, 0.0F,
                          static_cast<float>(texels) - 1.001F);
    };
    const float y = place(task_.view.first_row / task_.samples_across + y_, sky.rows);
    const auto row = static_cast<std::int32_t>(y);
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const float x = place(x_ + lane, sky.columns);
      const auto column = static_cast<std::int32_t>(x);
      const Surroundings* const above = &sky.texels[row * sky.columns + column];
      const Surroundings* const below = above + sky.columns;
      const auto mean = [&](const auto& member) {
        const float share = x - static_cast<float>(column);
        return between(between(member(above[0]), member(above[1]), share),
                       between(member(below[0]), member(below[1]), share),
                       y - static_cast<float>(row));
      };
      for (std::size_t i = 0; i < 2; ++i) {
        covers_[i][lane] = mean([&](const Surroundings& texel) { return texel.cover[i]; });
        sums_of_depths_[i][lane] = mean([&](const Surroundings& texel) { return texel.depth[i]; });
      }
    }
  }

  LSYS_DEVICE void store(Color* pixels) const {
    const Color background = task_.background;
    const auto all = static_cast<float>(kPoints * task_.samples_across * task_.samples_across);
    const bool is_opaque = background.alpha == 255;
    Words words;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const float covered = covered_[lane];
      // A transparent picture's colours are not premultiplied.
      const float behind = (is_opaque | (covered == 0)) ? all - covered : 0;
      const float per_point = 1 / (covered + behind);
      const auto byte = [&](float sum, std::uint8_t under) {
        return static_cast<std::int32_t>((sum + behind * under) * per_point + 0.5F);
      };
      const auto alpha = static_cast<std::int32_t>(is_opaque ? 255 : 255 * covered / all + 0.5F);
      words[lane] = byte(red_[lane], background.red) | byte(green_[lane], background.green) << 8 |
                    byte(blue_[lane], background.blue) << 16 |
                    static_cast<std::uint32_t>(alpha) << 24;
    }
    for (std::int32_t lane = 0; lane < count_; ++lane)
      pixels[lane] = std::bit_cast<Color>(words[lane]);
  }

  const Resolving& task_;
  std::int32_t x_, y_, count_;

  // These describe the sample that is being added. Depths count from the focus.
  Floats points_, depths_;
  Words colours_, reflectances_;

  std::array<Floats, 2> covers_{}, sums_of_depths_{};  // See Surroundings.
  Floats red_{}, green_{}, blue_{}, covered_{};        // Sums over points.
};

/// A work item is up to `kRun` pixels of a row.
template <std::int32_t kLanes, std::int32_t kRun>
struct ResolvePixels {
  Resolving task;
  DeviceSpan<Color> pixels;

  LSYS_HOST_DEVICE std::size_t runs_in_row() const { return (task.width + kRun - 1) / kRun; }

  LSYS_DEVICE void operator()(std::size_t item) const {
    const Resolving local = task;  // Else each store could alias the members.
    const auto y = static_cast<std::int32_t>(item / runs_in_row());
    const auto first = static_cast<std::int32_t>(item % runs_in_row()) * kRun;
    for (std::int32_t x = first; x < std::min(first + kRun, local.width); x += kLanes)
      PixelResolver<kLanes>(local, x, y).resolve(&pixels[std::size_t{1} * y * local.width + x]);
  }
};

template <class Backend>
void resolve(Backend& backend, const Resolving& task, DeviceSpan<Color> pixels) {
  constexpr std::int32_t kRun = Backend::kIsCpu ? 1024 : 1;
  const ResolvePixels<Backend::kIsCpu ? 16 : 1, kRun> work{task, pixels};
  backend.for_each(pixels.size() / task.width * work.runs_in_row(), 16 * kRun, work);
}

}  // namespace lsys::kernels
