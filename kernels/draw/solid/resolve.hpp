// Resolve: in, the samples of a band and the maps of the light; out, the colours of its pixels.
// Each sample is lit, and counts by the points that it covers. Lanes are neighbouring pixels.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "kernels/draw/skins/textures.hpp"
#include "kernels/draw/solid/exposure.hpp"

namespace lsys::kernels {

template <std::int32_t kLanes>
class PixelResolver {
 public:
  /// Resolves `kLanes` pixels of a row, from (x, y) on. y counts from the band's first row.
  LSYS_DEVICE PixelResolver(const Resolving& task, std::int32_t x, std::int32_t y)
      : task_(task), x_(x), y_(y), count_(std::min(task.width - x, std::int32_t{kLanes})) {}

  LSYS_DEVICE void resolve(Color* pixels) {
    const bool has_figure = find_fronts();
    if (!has_figure && !task_.ground.exists()) {
      for (std::int32_t lane = 0; lane < count_; ++lane) pixels[lane] = task_.background;
      return;
    }
    if (has_figure) add_layer(/*is_ground=*/false);
    if (task_.ground.exists()) add_layer(/*is_ground=*/true);
    store(pixels);
  }

 private:
  using Floats = std::array<float, kLanes>;
  using Words = std::array<std::uint32_t, kLanes>;

  LSYS_DEVICE Sample sample_at(std::int32_t lane, std::int32_t right, std::int32_t down) const {
    const std::int32_t across = task_.samples_across;
    return task_.view.at((x_ + std::min(lane, count_ - 1)) * across + right,
                         task_.view.first_row + y_ * across + down);
  }
  LSYS_DEVICE float depth_of(Sample sample) const {
    return static_cast<float>(static_cast<std::int64_t>((sample & kSurfaceMask) >> look_bits_) -
                              task_.focus) *
           per_nearness_;
  }
  /// Where a sample of the first pixel lies from the picture's centre.
  LSYS_DEVICE Triple<float> place_of(std::int32_t right, std::int32_t down) const {
    const std::int32_t across = task_.samples_across;
    return {static_cast<float>(x_ * across + right + 0.5 - task_.view.lens.half_width),
            static_cast<float>(task_.view.first_row + y_ * across + down + 0.5 -
                               task_.view.lens.half_height),
            0};
  }

  /// Loads one covered sample of each pixel, and returns whether there is any.
  LSYS_DEVICE bool find_fronts() {
    const std::int32_t across = task_.samples_across;
    Sample any = 0;
    for (std::int32_t down = 0; down < across; ++down) {
      const Sample* const samples =
          &task_.view.at(x_ * across, task_.view.first_row + y_ * across + down);
      for (std::int32_t i = 0; i < count_ * across; ++i) any |= samples[i];
    }
    if (any <= kSurfaceMask || task_.sky.depths.empty()) return any > kSurfaceMask;
    bool has_haze = false;
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      Sample front = sample_at(lane, across / 2, across / 2);
      for (std::int32_t i = 0; front <= kSurfaceMask && i < across * across; ++i)
        front = sample_at(lane, i % across, i / across);
      depths_[lane] = depth_of(front);
      looks_[lane] = front % (1 << kLookBits);
      points_[lane] = front > kSurfaceMask ? 1 : 0;
      has_haze |= (front > kSurfaceMask) & (looks_[lane] < 2 * kLeaf);
    }
    if (has_haze) average_depths();
    return true;
  }

  /// Where a pixel's sample has no normal, it takes the mean depth of those near it, or a haze
  /// would be lit by chance.
  LSYS_DEVICE void average_depths() {
    const std::int32_t across = task_.samples_across;
    const float reach = 0.2F * task_.sky.side * task_.sky.samples_per_texel;
    const LocalLens lens = task_.focus_lens;
    Floats sums{}, counts{}, own;
    for (std::int32_t down = 0; down < across; ++down) {
      for (std::int32_t right = 0; right < across; ++right) {
        for (std::int32_t lane = 0; lane < kLanes; ++lane) {
          const Sample sample = sample_at(lane, right, down);
          own[lane] = depth_of(sample) + (sample > kSurfaceMask ? 0 : kNoDepth);
        }
        LSYS_SIMD_LOOP
        for (std::int32_t lane = 0; lane < kLanes; ++lane) {
          const float apart = own[lane] - depths_[lane];
          const float is_near = std::abs(apart) < reach * lens.gain_at_depth(depths_[lane]) ? 1 : 0;
          sums[lane] += is_near * apart;
          counts[lane] += is_near;
        }
      }
    }
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      if (looks_[lane] < 2 * kLeaf) depths_[lane] += sums[lane] / (counts[lane] + 1e-9F);
    }
  }

  LSYS_DEVICE void add_layer(bool is_ground) {
    const std::int32_t across = task_.samples_across;
    if (is_ground) {
      points_ = {};
      load_ground(across / 2, across / 2);
    }
    for (float& open : openness_) open = 1;
    if (!task_.sky.depths.empty())
      find_openness<kLanes>(task_, x_, task_.view.first_row / across + y_, depths_,
                            surfaces_at(across / 2, across / 2), openness_);
    for (std::int32_t down = 0; down < across; ++down) {
      for (std::int32_t right = 0; right < across; ++right) {
        load_figure(right, down);
        if (is_ground) load_ground(right, down);
        task_.reflectances.empty() ? add_plain() : add_lit(right, down);
      }
    }
  }

  LSYS_DEVICE void load_figure(std::int32_t right, std::int32_t down) {
    const std::int32_t across = task_.samples_across;
    const Sample* const samples =
        &task_.view.at(x_ * across + right, task_.view.first_row + y_ * across + down);
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Sample sample = samples[std::min(lane, count_ - 1) * across];
      points_[lane] =
          static_cast<float>(count_bits(static_cast<std::uint32_t>(sample >> kSurfaceBits)));
      colours_[lane] = std::bit_cast<std::uint32_t>(task_.palette[sample % (1 << kShadeBits)]);
      if (task_.view.is_flat()) continue;
      if (const std::uint32_t texel =
              task_.view.texel_bits > 0 ? colour_of_texel(static_cast<Look>(sample)) : 0;
          texel != 0)
        colours_[lane] = texel;
      depths_[lane] = depth_of(sample);
      looks_[lane] = sample % (1 << kLookBits);
      if (!task_.reflectances.empty())
        reflectances_[lane] =
            std::bit_cast<std::uint32_t>(task_.reflectances[looks_[lane] >> kShadeBits]);
    }
    if (!task_.ground.exists()) return;
    const Ground ground = task_.ground;
    const Triple<float> place = place_of(right, down);
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {  // What lies on the ground still shows.
      const float level = ground.at(place.x + static_cast<float>(lane * across), place.y);
      points_[lane] = depths_[lane] < level - ground.slope() - 0.1F ? 0 : points_[lane];
    }
  }

  /// It takes the points that the figure has left, up to the horizon.
  LSYS_DEVICE void load_ground(std::int32_t right, std::int32_t down) {
    const Ground ground = task_.ground;
    const Triple<float> place = place_of(right, down);
    const std::int32_t across = task_.samples_across;
    const std::uint32_t reflectance =
        task_.reflectances.empty()
            ? 0
            : std::bit_cast<std::uint32_t>(task_.reflectances[ground.look >> kShadeBits]);
    const float slope = ground.slope() + 1e-20F;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const float level = ground.at(place.x + static_cast<float>(lane * across), place.y);
      const float share = held_between((level - ground.horizon) / slope + 0.5F, 0.0F, 1.0F);
      points_[lane] = (kPoints - points_[lane]) * share;
      depths_[lane] = level > ground.horizon + slope ? level : ground.horizon + slope;
      colours_[lane] = std::bit_cast<std::uint32_t>(ground.colour);
      looks_[lane] = ground.look;
      reflectances_[lane] = reflectance;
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

  /// Of the sample that is loaded.
  LSYS_DEVICE Surfaces<kLanes> surfaces_at(std::int32_t right, std::int32_t down) const {
    const std::int32_t across = task_.samples_across;
    const Triple<float> place = place_of(right, down);
    const LocalLens lens = task_.focus_lens;
    Surfaces<kLanes> surfaces;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Triple<float> point = lens.point_at({place.x + static_cast<float>(lane * across),
                                                 place.y, points_[lane] > 0 ? depths_[lane] : 0});
      const Triple<float> normal = normal_of(looks_[lane]);
      surfaces.x[lane] = point.x;
      surfaces.y[lane] = point.y;
      surfaces.z[lane] = point.z;
      surfaces.normal_x[lane] = normal.x;
      surfaces.normal_y[lane] = normal.y;
      surfaces.normal_z[lane] = normal.z;
    }
    return surfaces;
  }

  /// Light is linear in the stored values, so the mean of lit samples is the lit mean.
  LSYS_DEVICE void add_lit(std::int32_t right, std::int32_t down) {
    // Pale leaves and petals pass on to each other this much of the light that they lack.
    constexpr float kScatter = 0.95F;
    // Each sample of a pixel looks at another place around itself in the shadow map.
    const auto jitter = [&](std::int32_t index) {
      return (static_cast<float>(index) + 0.5F) / static_cast<float>(task_.samples_across) - 0.5F;
    };
    Floats sunshine;
    for (float& share : sunshine) share = 1;
    if (task_.shadows.count > 0)
      find_sunshine<kLanes>(task_, surfaces_at(right, down), jitter(down), jitter(right), sunshine);
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const float open = openness_[lane];
      const float sky = byte_of(reflectances_[lane], 0) * (0.2F + 0.8F * open) * (1.0F / 128);
      const float direct = (0.6F + 0.4F * open) * sunshine[lane] * (1.0F / 128);
      const float sun = byte_of(reflectances_[lane], 1) * direct;
      const float through = byte_of(reflectances_[lane], 3) * direct;
      const float gloss = byte_of(reflectances_[lane], 2) * sunshine[lane];
      const float paleness =
          held_between(held_between(byte_of(colours_[lane], 0), 0.0F, byte_of(colours_[lane], 1)),
                       0.0F, byte_of(colours_[lane], 2)) *
          (1.0F / 255);
      const float scatter = (looks_[lane] & kLeaf) != 0
                                ? kScatter * (0.5F + 0.5F * open) * paleness * (1.6F - paleness)
                                : 0;
      // The sky is a little blue, and the sun a little yellow. What passes through a leaf or
      // between leaves is tinted by them once more.
      const auto channel = [&](int index, float of_sky, float of_sun) {
        const float colour = byte_of(colours_[lane], index);
        const float tint = colour * (1.0F / 255);
        const float light = of_sky * sky + of_sun * (sun + through * (0.5F + 0.7F * tint));
        const float value =
            colour * (light + (light < 1 ? 1 - light : 0) * scatter * tint * tint) + gloss;
        return points_[lane] * (value < 255 ? value : 255);
      };
      red_[lane] += channel(0, 0.96F, 1.12F);
      green_[lane] += channel(1, 1, 1);
      blue_[lane] += channel(2, 1.05F, 0.85F);
      covered_[lane] += points_[lane];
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

  int look_bits_ = task_.view.look_bits();
  float per_nearness_ = task_.view.is_flat() ? 0 : 1 / task_.view.nearness_per_sample;
  // These describe the sample that is being added.
  Floats points_{}, depths_{};
  Words colours_, looks_, reflectances_;
  Floats openness_;                              // Of the pixel.
  Floats red_{}, green_{}, blue_{}, covered_{};  // Sums over points.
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
