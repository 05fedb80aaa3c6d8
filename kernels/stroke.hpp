// Project: in, world segments; out, strokes in a picture's pixels, ready to draw.
// The subtraction of the view's centre and the clipping are in double, so that floats suffice
// after.
//
// A stroke source has size(), and visit(interval, use), which calls use(index, stroke) for each.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/enclose.hpp"
#include "kernels/tiles.hpp"
#include "lsys/derive.hpp"

namespace lsys::kernels {

/// In pixels from the picture's top left corner, with y down.
struct alignas(16) Stroke {
  Segment<float> line;
  float shade0;  ///< From 0 to 1 at each end. Where strokes overlap, the higher shade shows.
  float shade1;
  float ink;  ///< Its share of all the picture's ink. Negative for a stroke not to be drawn.
};

/// Maps the world to pixels.
struct Projection {
  double center_x;
  double center_y;
  double scale;  ///< Pixels per unit.
  double half_width;
  double half_height;
  double margin;  ///< How far outside the picture a stroke can still leave ink on it.

  LSYS_HOST_DEVICE double x(double world) const { return (world - center_x) * scale + half_width; }
  LSYS_HOST_DEVICE double y(double world) const { return (center_y - world) * scale + half_height; }

  LSYS_HOST_DEVICE Box reach() const {
    return Box{0, 0, 2 * half_width, 2 * half_height}.padded(margin);
  }
};

/// The part of a line from parameter `from` to `to`; none if `from` is the greater.
struct Clip {
  double from = 0;
  double to = 1;

  LSYS_HOST_DEVICE void keep_between(double start, double end, double low, double high) {
    if (start == end) return;
    const double enter = (low - start) / (end - start);
    const double leave = (high - start) / (end - start);
    from = std::max(from, std::min(enter, leave));
    to = std::min(to, std::max(enter, leave));
  }
};

/// Cuts `line`, which is in pixels, to `box`, and the shades and ink of `look` with it.
LSYS_HOST_DEVICE inline Stroke clipped_stroke(Segment<double> line, const Box& box, Stroke look) {
  const Box around = Box::around(line);
  if (around.min_x < box.min_x || around.max_x > box.max_x || around.min_y < box.min_y ||
      around.max_y > box.max_y) {
    if (!around.meets(box)) return {{}, 0, 0, -1};
    Clip clip;
    clip.keep_between(line.x0, line.x1, box.min_x, box.max_x);
    clip.keep_between(line.y0, line.y1, box.min_y, box.max_y);
    if (!(clip.from <= clip.to)) return {{}, 0, 0, -1};
    // At absurd zooms rounding can leave an end outside the box, hence the clamps.
    const auto x = [&](double t) {
      return std::clamp(line.x0 + t * (line.x1 - line.x0), box.min_x, box.max_x);
    };
    const auto y = [&](double t) {
      return std::clamp(line.y0 + t * (line.y1 - line.y0), box.min_y, box.max_y);
    };
    line = {x(clip.from), y(clip.from), x(clip.to), y(clip.to)};
    const float shade_change = look.shade1 - look.shade0;
    look.shade1 = look.shade0 + shade_change * static_cast<float>(clip.to);
    look.shade0 += shade_change * static_cast<float>(clip.from);
    look.ink *= static_cast<float>(clip.to - clip.from);
  }
  look.line = {static_cast<float>(line.x0), static_cast<float>(line.y0),
               static_cast<float>(line.x1), static_cast<float>(line.y1)};
  return look;
}

/// A segment's shade, from its index in the word and its trait.
struct ShadeRule {
  double base = 0;
  double per_segment = 0;
  double per_depth = 0;
  double per_colour = 0;

  LSYS_HOST_DEVICE double of(std::uint64_t index, const Trait& trait) const {
    return base + per_segment * static_cast<double>(static_cast<std::int64_t>(index)) +
           per_depth * trait.depth + per_colour * trait.colour.index;
  }
};

struct ProjectedSegments {
  DeviceSpan<const Segment<double>> lines;
  DeviceSpan<const Trait> traits;  ///< May be empty.
  std::uint64_t first_index;
  Projection projection;
  ShadeRule rule;
  float ink;

  LSYS_HOST_DEVICE std::size_t size() const { return lines.size(); }

  template <class Use>
  LSYS_DEVICE void visit(Interval range, Use&& use) const {
    const Box reach = projection.reach();
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const Segment<double> line = lines[i];
      const double shade = rule.of(first_index + i, traits.empty() ? Trait{} : traits[i]);
      const Stroke look{
          {}, static_cast<float>(shade), static_cast<float>(shade + rule.per_segment), ink};
      use(i, clipped_stroke({projection.x(line.x0), projection.y(line.y0), projection.x(line.x1),
                             projection.y(line.y1)},
                            reach, look));
    }
  }
};

}  // namespace lsys::kernels
