// Drawing one stroke into a band of rows, antialiased.
// A pixel has 2x2 samples, and each keeps the greatest (coverage, shade) of any stroke, measured by
// distance. Maxima commute, so the picture does not depend on the order of the work, joins come out
// round, and overdraw never roughens an edge.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/draw/canvas.hpp"
#include "kernels/draw/patches.hpp"

namespace lsys::kernels {

inline constexpr Pixel kSpareBits = kEachSample << 15;

/// Has a sample's spare bit set where `left` is at least `right`.
LSYS_DEVICE inline Pixel at_least(Pixel left, Pixel right) {
  return ((left | kSpareBits) - right) & kSpareBits;
}

LSYS_DEVICE inline void raise_samples(Pixel& target, Pixel seen, Pixel offered) {
  for (;;) {
    const Pixel kept = at_least(seen, offered);
    const Pixel mask = kept - (kept >> 15);
    const Pixel raised = (seen & mask) | (offered & ~mask);
    if (raised == seen || atomic_replace(target, seen, raised)) return;
  }
}

/// One stroke, prepared for measuring. Points are relative to its start.
class Capsule {
 public:
  LSYS_DEVICE Capsule(const Stroke& stroke, Pen pen)
      : dx_(stroke.line.x1 - stroke.line.x0),
        dy_(stroke.line.y1 - stroke.line.y0),
        inverse_square_(1 / std::max(dx_ * dx_ + dy_ * dy_, 1e-8F)),
        radius_(pen.radius),
        peak_(pen.opacity * kFullCoverage),
        shade_(stroke.shade0 * kTopShade + 0.5F),
        shade_change_((stroke.shade1 - stroke.shade0) * kTopShade) {}

  LSYS_DEVICE Pixel sample(float x, float y) const {
    const std::array<float, 4> sample_x{x - 0.25F, x + 0.25F, x - 0.25F, x + 0.25F};
    const std::array<float, 4> sample_y{y - 0.25F, y - 0.25F, y + 0.25F, y + 0.25F};
    std::array<std::uint32_t, 4> samples{};
    LSYS_SIMD_LOOP
    for (int i = 0; i < 4; ++i) {
      const float along = unit((sample_x[i] * dx_ + sample_y[i] * dy_) * inverse_square_);
      const float off_x = sample_x[i] - along * dx_;
      const float off_y = sample_y[i] - along * dy_;
      const float distance = std::sqrt(off_x * off_x + off_y * off_y);
      const auto coverage = static_cast<int>(unit((radius_ - distance) * 2 + 0.5F) * peak_);
      const auto shade = static_cast<int>(shade_ + along * shade_change_) & kTopShade;
      samples[i] = coverage << 8 | shade;
    }
    // shaders/stroke_samples.glsl keeps to the order that this gives.
    const auto halves = std::bit_cast<std::array<Pixel, 2>>(samples);
    return halves[0] | halves[1] << 16;
  }

  LSYS_DEVICE float distance(float x, float y) const {
    const float along = unit((x * dx_ + y * dy_) * inverse_square_);
    const float off_x = x - along * dx_;
    const float off_y = y - along * dy_;
    return std::sqrt(off_x * off_x + off_y * off_y);
  }

  /// No sample of this stroke exceeds it.
  LSYS_DEVICE std::uint32_t ceiling() const { return covered(std::max(shade_change_, 0.0F)); }
  /// And none that it covers in full is less.
  LSYS_DEVICE std::uint32_t floor() const { return covered(std::min(shade_change_, 0.0F)); }

  /// The share of the stroke's ink for a pixel. It fades out around each end just as the next
  /// stroke's fades in, so that joins are no denser than the line.
  LSYS_DEVICE float ink_share(float x, float y) const {
    const float reach = radius_ + 0.5F;
    const float length = std::max(std::sqrt(dx_ * dx_ + dy_ * dy_), 0.01F);
    const bool is_dot = length <= 0.01F;
    const float along = is_dot ? x : (x * dx_ + y * dy_) / length;
    const float across = is_dot ? y : (x * dy_ - y * dx_) / length;
    const float overlap = ramp(along / reach) - ramp((along - length) / reach);
    return overlap / length * unit(reach - std::abs(across)) / (2 * radius_);
  }

 private:
  LSYS_DEVICE std::uint32_t covered(float shade_change) const {
    return static_cast<int>(peak_) << 8 | (static_cast<int>(shade_ + shade_change) & kTopShade);
  }

  LSYS_DEVICE static float unit(float value) {
    const float above = value > 0 ? value : 0;
    return above < 1 ? above : 1;
  }

  /// Rises smoothly from 0 at -1 to 1 at +1.
  LSYS_DEVICE static float ramp(float value) {
    const float t = unit(value * 0.5F + 0.5F);
    return t * t * (3 - 2 * t);
  }

  float dx_, dy_, inverse_square_, radius_, peak_, shade_, shade_change_;
};

/// The pixels of [first, end) whose centres lie from `low` to `high`.
LSYS_DEVICE inline Interval pixels_between(float low, float high, std::int32_t first,
                                           std::int32_t end) {
  const auto index = [&](float edge) {
    const float held =
        std::min(std::max(edge + 0.5F, static_cast<float>(first)), static_cast<float>(end));
    return static_cast<std::size_t>(static_cast<std::int32_t>(held));
  };
  return {index(low), index(high)};
}

/// The part of `window` whose pixels' centres lie in that box.
LSYS_DEVICE inline Window within(Window window, float min_x, float min_y, float max_x,
                                 float max_y) {
  const Interval columns = pixels_between(min_x, max_x, window.left, window.right);
  const Interval rows = pixels_between(min_y, max_y, window.top, window.bottom);
  return {static_cast<std::int32_t>(columns.begin), static_cast<std::int32_t>(rows.begin),
          static_cast<std::int32_t>(columns.end), static_cast<std::int32_t>(rows.end)};
}

LSYS_DEVICE inline Window window_near(const Segment<float>& line, float reach, Window band) {
  return within(band, std::min(line.x0, line.x1) - reach, std::min(line.y0, line.y1) - reach,
                std::max(line.x0, line.x1) + reach, std::max(line.y0, line.y1) + reach);
}

/// The centre of a column or a row, relative to `origin`.
LSYS_DEVICE inline float center_of(std::size_t index, float origin) {
  return static_cast<float>(static_cast<std::int32_t>(index)) + 0.5F - origin;
}

/// Calls `use(columns, row)` with the pixels of the painter's part of `band` whose centres may be
/// within `reach` of the line.
template <class Painter, class Use>
LSYS_DEVICE inline void for_each_row_near(const Segment<float>& line, float reach, Window band,
                                          Painter& painter, const Use& use) {
  const float x0 = line.x0, y0 = line.y0, x1 = line.x1, y1 = line.y1;
  painter(window_near(line, reach, band), [&](Window part) {
    Interval columns{static_cast<std::size_t>(part.left), static_cast<std::size_t>(part.right)};
    if (columns.begin >= columns.end) return;
    const bool is_long_diagonal = std::min(std::abs(x1 - x0), std::abs(y1 - y0)) > 2;
    for (std::int32_t row = part.top; row < part.bottom; ++row) {
      if (is_long_diagonal) {
        const float y = center_of(row, y0);
        const float enter = x0 + (x1 - x0) * std::clamp((y - reach) / (y1 - y0), 0.0F, 1.0F);
        const float leave = x0 + (x1 - x0) * std::clamp((y + reach) / (y1 - y0), 0.0F, 1.0F);
        columns = pixels_between(std::min(enter, leave) - reach, std::max(enter, leave) + reach,
                                 part.left, part.right);
      }
      use(columns, row);
    }
  });
}

template <bool kWithInk>
LSYS_DEVICE inline void draw_row(const Canvas& canvas, const Stroke& stroke, const Capsule& capsule,
                                 Interval columns, std::size_t row) {
  const Pixel ceiling = capsule.ceiling() * kEachSample;
  const float y = center_of(row, stroke.line.y0);
  for (std::size_t column = columns.begin; column < columns.end; ++column) {
    const float x = center_of(column, stroke.line.x0);
    const std::size_t index = (row - canvas.first_row) * canvas.width + column;
    if constexpr (kWithInk) {
      const auto ink = static_cast<std::int64_t>(stroke.ink * kAllInk * capsule.ink_share(x, y));
      if (ink > 0) atomic_add(canvas.ink[index], static_cast<std::uint64_t>(ink));
    }
    Pixel& pixel = canvas.pixels[index];
    const Pixel seen = atomic_load(pixel);
    if (at_least(seen, ceiling) != kSpareBits) raise_samples(pixel, seen, capsule.sample(x, y));
  }
}

/// See Floors.
template <class Painter>
LSYS_DEVICE inline void draw_by_squares(const Canvas& canvas, Pen pen, const Stroke& stroke,
                                        const Capsule& capsule, Painter& painter) {
  const std::int32_t side = 1 << canvas.floors.side_bits;
  const float to_corner = 0.71F * static_cast<float>(side) + 1;  // With the soft edge.
  const Window band{0, canvas.first_row, canvas.width, canvas.end_row};
  const std::uint32_t ceiling = capsule.ceiling();
  painter(window_near(stroke.line, pen.radius + 0.5F, band), [&](Window part) {
    for (std::int32_t top = part.top / side * side; top < part.bottom; top += side) {
      for (std::int32_t left = part.left / side * side; left < part.right; left += side) {
        std::uint32_t& floor = canvas.floors.samples[canvas.square_of(left, top)];
        if (atomic_load(floor) >= ceiling) continue;
        const float outside = capsule.distance(center_of(left + side / 2, stroke.line.x0 + 0.5F),
                                               center_of(top + side / 2, stroke.line.y0 + 0.5F)) -
                              pen.radius;
        if (canvas.floors.are_rising) {
          if (outside < -to_corner) atomic_max(floor, capsule.floor());
        } else if (outside < to_corner) {
          const Interval columns{static_cast<std::size_t>(std::max(left, part.left)),
                                 static_cast<std::size_t>(std::min(left + side, part.right))};
          for (std::int32_t row = std::max(top, part.top); row < std::min(top + side, part.bottom);
               ++row)
            draw_row<false>(canvas, stroke, capsule, columns, row);
        }
      }
    }
  });
}

template <bool kWithInk, class Painter>
LSYS_RARE LSYS_DEVICE inline void draw_stroke(const Canvas& canvas, Pen pen, const Stroke& stroke,
                                              Painter& painter) {
  const Capsule capsule(stroke, pen);
  if (!kWithInk && !canvas.floors.samples.empty())
    return draw_by_squares(canvas, pen, stroke, capsule, painter);
  for_each_row_near(stroke.line, pen.radius + 0.5F,
                    {0, canvas.first_row, canvas.width, canvas.end_row}, painter,
                    [&](Interval columns, std::size_t row) {
                      draw_row<kWithInk>(canvas, stroke, capsule, columns, row);
                    });
}

}  // namespace lsys::kernels
