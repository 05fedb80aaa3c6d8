// Light: in, the samples of a band and a shadow map; out, the colours of its pixels.
// A first step finds what of the sun and the sky reaches each pixel. It also takes a normal from
// the depths around it, for twigs too small to have their own. A second averages those over
// neighbours of like depth, and lights each sample.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/base/tiles.hpp"
#include "kernels/draw/lighting.hpp"
#include "kernels/draw/shapes.hpp"

namespace lsys::kernels {

inline constexpr int kPixelSamples = kSamplesAcross * kSamplesAcross;

inline constexpr double kEmpty = -1e15;

/// What reaches a pixel, and the normal of its surroundings as in a Look. As bytes, from
/// the top, they are the sun, the normal and the sky.
struct Exposure {
  float sun, sky, normal_x, normal_y;
};

/// A band by pixels, with its margins. Rows count from its own first.
struct PixelGrid {
  LightingTask task;
  std::int32_t width;
  std::int32_t height;
  DeviceSpan<double> depths;            ///< The nearness of the front sample, or kEmpty.
  DeviceSpan<std::uint32_t> exposures;  ///< See Exposure.

  LSYS_DEVICE std::int32_t top() const { return task.view.first_row / kSamplesAcross; }

  /// Of the nearest pixel that it has.
  LSYS_DEVICE std::size_t index(std::int32_t x, std::int32_t y) const {
    return static_cast<std::size_t>(held_between(y, 0, height - 1)) * width +
           held_between(x, 0, width - 1);
  }

  LSYS_DEVICE std::array<Sample, kPixelSamples> samples_of(std::int32_t x, std::int32_t y) const {
    const DepthBuffer& view = task.view;
    const std::size_t corner = (static_cast<std::size_t>(y) * view.width + x) * kSamplesAcross;
    std::array<Sample, kPixelSamples> samples;
    for (std::size_t i = 0; i < kPixelSamples; ++i)
      samples[i] = view.samples[corner + i / kSamplesAcross * view.width + i % kSamplesAcross];
    return samples;
  }
};

/// `x` and `y` are from 2 to 254, as in a Look.
LSYS_DEVICE inline Triple<float> normal_from(float x, float y) {
  const float across = (x - 128) * (1.0F / 126);
  const float down = (y - 128) * (1.0F / 126);
  const float square = 1 - across * across - down * down;
  return {across, down, std::sqrt(square > 0 ? square : 0)};
}

struct KeepNearest : PixelGrid {
  LSYS_DEVICE void operator()(std::int32_t x, std::int32_t y) const {
    Sample most = 0;
    for (const Sample sample : samples_of(x, y)) most = std::max(most, sample);
    depths[index(x, y)] = most == 0 ? kEmpty : static_cast<double>(nearness_of(most));
    exposures[index(x, y)] = static_cast<std::uint32_t>(most);  // For its normal.
  }
};

struct Expose : PixelGrid {
  LSYS_DEVICE void operator()(std::int32_t x, std::int32_t y) const {
    const std::size_t pixel = index(x, y);
    const double own = depths[pixel];
    if (own == kEmpty) return;
    const Taps& taps = task.taps[(y + top() + task.pattern_y) % kPatternSide * kPatternSide +
                                 (x + task.pattern_x) % kPatternSide];
    std::array<std::int32_t, Taps::kPairs> forth, back;  // From the pixel.
    LSYS_SIMD_LOOP
    for (int i = 0; i < Taps::kPairs; ++i) {
      const auto offset = [&](std::int32_t across, std::int32_t down) {
        return held_between(down, -y, height - 1 - y) * width +
               held_between(across, -x, width - 1 - x);
      };
      forth[i] = offset(taps.x[i], taps.y[i]);
      back[i] = offset(-taps.x[i], -taps.y[i]);
    }
    std::array<float, Taps::kPairs> ahead, behind;
    for (int i = 0; i < Taps::kPairs; ++i) {
      ahead[i] = static_cast<float>(depths[pixel + forth[i]] - own);
      behind[i] = static_cast<float>(depths[pixel + back[i]] - own);
    }
    // On a plane the two of a pair cancel. What is far in front hides less of the sky.
    const float per_nearness = 1 / task.view.nearness_per_sample;
    const float range = 4 * taps.distance[Taps::kPairs - 1];
    // In 1024ths, since a sum of integers may be taken in any order.
    std::int32_t hidden = 0, toward_x = 0, toward_y = 0;
    LSYS_SIMD_LOOP
    for (int i = 0; i < Taps::kPairs; ++i) {
      const auto sine = [&](float nearness) {
        const float rise = nearness * per_nearness;
        const float weight = 0.4F + 0.6F * range / (range + std::abs(rise));
        return 1024 * weight * rise / std::sqrt(rise * rise + taps.distance[i] * taps.distance[i]);
      };
      const float forward = sine(ahead[i]);
      const float backward = sine(behind[i]);
      hidden += static_cast<std::int32_t>(held_between(forward + backward, -150.0F, 2048.0F));
      toward_x += static_cast<std::int32_t>((backward - forward) * taps.normal_x[i]);
      toward_y += static_cast<std::int32_t>((backward - forward) * taps.normal_y[i]);
    }
    const auto toward = Triple<std::int32_t>{toward_x, toward_y, 0}.as<float>();
    const float shrink = 1 / std::max(toward.length(), 1024.0F);
    const Look around = normal_bits(toward.x * shrink, toward.y * shrink);
    const Look look = exposures[pixel] & 0xFF'FF00;
    const auto byte = [](float share) {
      return static_cast<std::uint32_t>(held_between(share, 0.0F, 1.0F) * 255 + 0.5F);
    };
    const bool has_shadows = !task.shadows.buffer.samples.empty();
    const float sky =
        has_shadows ? 1 - static_cast<float>(hidden) * (1.1F / 1024 / Taps::kPairs) : 1;
    const float sun = has_shadows ? sunshine(x, y, own, look != 0 ? look : around, taps) : 1;
    exposures[pixel] = byte(sun) << 24 | around | byte(sky);
  }

  LSYS_DEVICE float sunshine(std::int32_t x, std::int32_t y, double nearness, Look look,
                             const Taps& taps) const {
    const DepthBuffer& view = task.view;
    const DepthBuffer& map = task.shadows.buffer;
    const double z = view.far + nearness / view.nearness_per_sample;
    const Vector3 projected{(x + 0.5) * kSamplesAcross - view.lens.half_width,
                            (y + top() + 0.5) * kSamplesAcross - view.lens.half_height, z};
    const Axes<double>& from_view = task.shadows.from_view;
    const auto point =
        from_view.point(projected * (1 / (1 + z * view.lens.per_distance))).as<float>();
    const float trust = held_between((1 - point.length() / task.shadows.reach) * 4, 0.0F, 1.0F);
    // Beyond the map, what lies in front is mostly in the sun, and what lies behind mostly not.
    const Axes<float> turn{from_view.heading.as<float>(), from_view.left.as<float>(),
                           from_view.up.as<float>()};
    const float ahead_of_focus = point.dot(turn.up) / (turn.up.length() * task.shadows.reach);
    const float guess = held_between(0.5F + ahead_of_focus, 0.15F, 0.85F);
    if (trust == 0) return guess;

    // A surface must not shade itself, so it looks from a little off its sunny side.
    const Triple<float> normal =
        normal_from(static_cast<float>(look >> 16 & 0xFF), static_cast<float>(look >> 8 & 0xFF));
    const Triple<float> outward = turn.direction(normal);
    const Triple<float> from = point + outward * std::copysign(2 / outward.length(), outward.z);
    const std::int64_t base = map.nearness(from.z + 2);
    const float per_fading = 1 / (4 * map.nearness_per_sample);
    float lit = 0;
    for (int i = 0; i < Taps::kShadowTaps; ++i) {
      const auto place = [&](float offset) {
        return held_between(static_cast<std::int32_t>(offset + static_cast<float>(map.width) / 2),
                            0, map.width - 1);
      };
      const Sample caster =
          map.at(place(from.x + taps.shadow_x[i]), place(from.y + taps.shadow_y[i]));
      const float ahead = static_cast<float>(nearness_of(caster) - base);
      lit += caster == 0 ? 1 : held_between(1 - ahead * per_fading, 0.0F, 1.0F);
    }
    return guess + (lit / Taps::kShadowTaps - guess) * trust;
  }
};

struct ResolvePixel : PixelGrid {
  /// Samples this far apart in depth no longer share their exposure.
  static constexpr float kApart = 8 * kSamplesAcross;

  DeviceSpan<Color> pixels;

  LSYS_DEVICE void operator()(std::int32_t x, std::int32_t row) const {
    const std::int32_t y = row + task.first_row - top();
    const std::array<Sample, kPixelSamples> samples = samples_of(x, y);
    Sample front = 0;
    Sample back = ~Sample{0};
    float covered = 0;
    for (const Sample sample : samples) {
      front = std::max(front, sample);
      back = std::min(back, sample - 1);
      covered += sample != 0 ? 1 : 0;
    }
    Color& pixel = pixels[static_cast<std::size_t>(row) * width + x];
    pixel = task.background;
    if (front == 0) return;
    Triple<float> sum{0, 0, 0};
    if (task.is_lit) {
      sum = light(x, y, samples, front, back + 1);
    } else {
      for (const Sample sample : samples)
        sum = sum + rgb(task.palette[sample & kTopShade]) * (sample != 0 ? 1 : 0);
    }
    const bool is_opaque = task.background.alpha == 255;
    sum = is_opaque
              ? (sum + rgb(task.background) * (kPixelSamples - covered)) * (1.0F / kPixelSamples)
              : sum * (1 / covered);
    const auto byte = [](float value) {
      return static_cast<std::uint8_t>(std::min(value + 0.5F, 255.0F));
    };
    pixel = {byte(sum.x), byte(sum.y), byte(sum.z),
             byte(is_opaque ? 255 : 255 * covered / kPixelSamples)};
  }

  LSYS_DEVICE static Triple<float> rgb(Color color) {
    return Triple<std::uint8_t>{color.red, color.green, color.blue}.as<float>();
  }

  /// Over the neighbours that lie at about the depth of `own`.
  LSYS_DEVICE Exposure mean_exposure(std::int32_t x, std::int32_t y, Sample own) const {
    const float per_nearness = 1 / (kApart * task.view.nearness_per_sample);
    constexpr int kAround = kPatternSide * kPatternSide;
    const auto depth = static_cast<double>(nearness_of(own));
    std::array<float, kAround> gaps;
    std::array<std::uint32_t, kAround> bits;
    const auto take = [&](int i, std::size_t pixel) {
      gaps[i] = static_cast<float>(depths[pixel] - depth);
      bits[i] = exposures[pixel];
    };
    if (x >= 2 && x + 2 <= width) {
      for (int row = 0; row < kPatternSide; ++row) {
        const std::size_t first = index(x - 2, y + row - 2);
        LSYS_SIMD_LOOP
        for (int i = 0; i < kPatternSide; ++i) take(row * kPatternSide + i, first + i);
      }
    } else {
      for (int i = 0; i < kAround; ++i)
        take(i, index(x + i % kPatternSide - 2, y + i / kPatternSide - 2));
    }
    std::int32_t total = 0, sun = 0, sky = 0, normal_x = 0, normal_y = 0;
    LSYS_SIMD_LOOP
    for (int i = 0; i < kAround; ++i) {
      const float likeness = held_between(1 - std::abs(gaps[i]) * per_nearness, 1e-3F, 1.0F);
      const std::int32_t weight =
          gaps[i] < static_cast<float>(kEmpty / 2) ? 0 : static_cast<std::int32_t>(likeness * 1024);
      const auto part = [&](int shift) {
        return weight * static_cast<std::int32_t>(bits[i] >> shift & 0xFF);
      };
      total += weight;
      sun += part(24);
      normal_x += part(16);
      normal_y += part(8);
      sky += part(0);
    }
    const auto mean = [share = 1 / static_cast<float>(total)](std::int32_t sum) {
      return static_cast<float>(sum) * share;
    };
    return {mean(sun) * (1.0F / 255), mean(sky) * (1.0F / 255), mean(normal_x), mean(normal_y)};
  }

  /// The sum of the samples' colours.
  LSYS_DEVICE Triple<float> light(std::int32_t x, std::int32_t y,
                                  const std::array<Sample, kPixelSamples>& samples, Sample front,
                                  Sample back) const {
    const bool is_edge = static_cast<float>(nearness_of(front) - nearness_of(back)) >
                         kApart * task.view.nearness_per_sample;
    const Exposure of_front = mean_exposure(x, y, front);
    const Exposure of_back = is_edge ? mean_exposure(x, y, back) : of_front;
    Triple<float> sum{0, 0, 0};
    Triple<float> colour{0, 0, 0};
    Sample last = 0;
    for (const Sample sample : samples) {
      if (sample == 0) continue;
      const bool is_back = is_edge && sample < front / 2 + back / 2;
      const Sample kind = (sample & 0xFF'FFFF) << 2 | (is_back ? 3 : 1);
      if (kind != last) colour = colour_of(sample, is_back ? of_back : of_front);
      last = kind;
      sum = sum + colour;
    }
    return sum;
  }

  LSYS_DEVICE Triple<float> colour_of(Sample sample, const Exposure& mean) const {
    const bool has_normal = (sample & 0xFF'FF00) != 0;
    const Triple<float> normal = normal_from(
        has_normal ? static_cast<float>(static_cast<int>(sample >> 16 & 0xFF)) : mean.normal_x,
        has_normal ? static_cast<float>(static_cast<int>(sample >> 8 & 0xFF)) : mean.normal_y);
    const float facing = normal.dot(Triple<float>{kToSun.x, kToSun.y, kToSun.z});
    // A leaf that the sun is behind lets some of it through.
    const float sun =
        mean.sun * std::max(facing, task.shadows.buffer.samples.empty() ? 0 : -0.5F * facing);
    const float sky = mean.sky * mean.sky * (0.19F + 0.13F * normal.z - 0.09F * normal.y) + 0.035F;
    const float distance =
        0.82F + 0.28F * static_cast<float>(nearness_of(sample)) * task.per_nearness;
    // Light adds in proportion to the square of an sRGB value, near enough.
    const float sunlight = sun * (0.55F + 0.6F * mean.sky);
    const float brightness = std::sqrt(sunlight + sky) * distance;
    const float warmth = sunlight / (sunlight + sky) - 0.55F;
    float gloss = std::max(normal.dot({-0.277F, -0.333F, 0.901F}), 0.0F);
    for (int i = 0; i < 5; ++i) gloss *= gloss;
    const float highlight = has_normal ? 34 * gloss * mean.sun : 0;
    const Triple<float> own = rgb(task.palette[sample & kTopShade]) * brightness;
    return {std::min(own.x * (1 + 0.20F * warmth) + highlight, 255.0F),
            std::min(own.y + highlight, 255.0F),
            std::min(own.z * (1 - 0.30F * warmth) + highlight, 255.0F)};
  }
};

template <class Work>
struct EachPixel {
  Tiling tiling;
  Work work;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const Work local = work;  // Else each store could alias the members.
    const auto [begin, end] = tiling[tile];
    auto x = static_cast<std::int32_t>(begin % local.width);
    auto y = static_cast<std::int32_t>(begin / local.width);
    for (std::size_t pixel = begin; pixel < end; ++pixel) {
      local(x, y);
      if (++x < local.width) continue;
      x = 0;
      ++y;
    }
  }
};

template <class Backend, class Work>
void for_each_pixel(Backend& backend, std::size_t count, const Work& work) {
  const Tiling tiling{count, backend.sizes().segment_tile};
  backend.for_each(tiling.tiles(), 16 * tiling.size, EachPixel<Work>{tiling, work});
}

template <class Backend>
void light(Backend& backend, const LightingTask& task, DeviceSpan<Color> pixels) {
  const std::size_t count = task.is_lit ? task.view.samples.size() / kPixelSamples : 0;
  Buffer<double> depths(backend.memory());
  Buffer<std::uint32_t> exposures(backend.memory());
  const PixelGrid grid{task, task.view.width / kSamplesAcross,
                       (task.view.end_row - task.view.first_row) / kSamplesAcross,
                       depths.resize(count), exposures.resize(count)};
  for_each_pixel(backend, count, KeepNearest{grid});
  for_each_pixel(backend, count, Expose{grid});
  for_each_pixel(backend, pixels.size(), ResolvePixel{grid, pixels});
}

}  // namespace lsys::kernels
