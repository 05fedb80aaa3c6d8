// Project: in, world segments; out, strokes in a picture's pixels, ready to draw.
// The subtraction of the view's centre and the clipping are in double, so that floats suffice
// after.
//
// A stroke source has size(), and visit(interval, use), which calls use(index, stroke) for each.
// `visit_in_lanes` takes any source.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "kernels/base/geometry.hpp"
#include "kernels/base/lanes.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys::kernels {

/// In pixels from the picture's top left corner, with y down.
struct alignas(16) Stroke {
  Segment<float> line;
  float shade0;  ///< From 0 to 1 at each end. Where strokes overlap, the higher shade shows.
  float shade1;
  float ink;        ///< Its share of all the picture's ink. Negative for a stroke not to be drawn.
  float spare = 0;  ///< In place of padding, which nvcc would copy a byte at a time.
};

template <std::size_t kLanes>
struct Strokes {
  std::array<float, kLanes> x0, y0, x1, y1, shade0, shade1, ink;

  LSYS_DEVICE Stroke operator[](std::size_t i) const {
    return {{x0[i], y0[i], x1[i], y1[i]}, shade0[i], shade1[i], ink[i]};
  }

  LSYS_DEVICE void set(std::size_t i, const Stroke& stroke) {
    x0[i] = stroke.line.x0;
    y0[i] = stroke.line.y0;
    x1[i] = stroke.line.x1;
    y1[i] = stroke.line.y1;
    shade0[i] = stroke.shade0;
    shade1[i] = stroke.shade1;
    ink[i] = stroke.ink;
  }
};

/// Calls `use(strokes)` until it has seen the range. Lanes that are left over have negative ink.
template <std::size_t kLanes, class Source, class Use>
LSYS_DEVICE inline void visit_in_lanes(const Source& source, Interval range, const Use& use) {
  if constexpr (kLanes > 1 && requires { source.template lanes_at<kLanes>(0); }) {
    for (; range.begin + kLanes <= range.end; range.begin += kLanes)
      use(source.template lanes_at<kLanes>(range.begin));
  }
  Strokes<kLanes> strokes;
  std::size_t filled = 0;
  source.visit(range, [&](std::size_t /*index*/, const Stroke& stroke) {
    strokes.set(filled, stroke);
    if ((filled = (filled + 1) % kLanes) == 0) use(strokes);
  });
  if (filled == 0) return;
  for (; filled < kLanes; ++filled) strokes.set(filled, {{}, 0, 0, -1});
  use(strokes);
}

/// Maps the world to pixels.
struct Projection {
  double center_x;
  double center_y;
  double scale;  ///< Pixels per unit.
  double half_width;
  double half_height;
  double margin;       ///< How far outside the picture a stroke can still leave ink on it.
  Vector2 turn{1, 0};  ///< The cosine and sine of the picture's rotation.

  LSYS_HOST_DEVICE Vector2 operator()(double x, double y) const {
    const double right = (x - center_x) * scale;
    const double up = (y - center_y) * scale;
    return {(right * turn.x - up * turn.y) + half_width,
            half_height - (up * turn.x + right * turn.y)};
  }

  LSYS_HOST_DEVICE Segment<double> operator()(const Segment<double>& line) const {
    const Vector2 from = (*this)(line.x0, line.y0);
    const Vector2 to = (*this)(line.x1, line.y1);
    return {from.x, from.y, to.x, to.y};
  }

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

LSYS_HOST_DEVICE inline Segment<float> narrowed(const Segment<double>& line) {
  return {static_cast<float>(line.x0), static_cast<float>(line.y0), static_cast<float>(line.x1),
          static_cast<float>(line.y1)};
}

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
  look.line = narrowed(line);
  return look;
}

/// A segment's shade, from its index in the word and its attributes.
template <class Real>
struct ShadeRuleOf {
  Real base = 0;
  Real per_segment = 0;
  Real per_depth = 0;
  Real per_colour = 0;

  LSYS_HOST_DEVICE Real of(Real index, const Attributes& attributes) const {
    return base + per_segment * index + per_depth * static_cast<Real>(attributes.depth) +
           per_colour * static_cast<Real>(attributes.colour.index);
  }
};

using ShadeRule = ShadeRuleOf<double>;

/// Segments in single precision, for a figure whose whole lies so near the picture that floats
/// place it well and nothing needs clipping. It spares a GPU all arithmetic in double.
struct NearSegments {
  DeviceSpan<const Segment<float>> lines;
  DeviceSpan<const Attributes> attributes;  ///< May be empty.
  Similarity<float> to_pixels;              ///< After a mirroring in the x axis.
  ShadeRuleOf<float> rule;                  ///< By the index in `lines`.
  float ink;

  LSYS_HOST_DEVICE std::size_t size() const { return lines.size(); }

  template <class Use>
  LSYS_DEVICE void visit(Interval range, Use&& use) const {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const auto [x0, y0, x1, y1] = lines[i];
      const float shade = rule.of(static_cast<float>(static_cast<std::uint32_t>(i)),
                                  attributes.empty() ? Attributes{} : attributes[i]);
      use(i, Stroke{to_pixels({x0, -y0, x1, -y1}), shade, shade + rule.per_segment, ink});
    }
  }
};

struct ProjectedSegments {
  DeviceSpan<const Segment<double>> lines;
  DeviceSpan<const Attributes> attributes;  ///< May be empty.
  std::uint64_t first_index;
  Projection projection;
  ShadeRule rule;
  float ink;

  LSYS_HOST_DEVICE std::size_t size() const { return lines.size(); }

  template <class Use>
  LSYS_DEVICE void visit(Interval range, Use&& use) const {
    for (std::size_t i = range.begin; i < range.end; ++i) use(i, at(i));
  }

  /// The same strokes as `visit` gives, projected together. Only those on an edge are clipped.
  template <std::size_t kLanes>
  LSYS_DEVICE Strokes<kLanes> lanes_at(std::size_t first) const {
    const Box reach = projection.reach();
    const auto right = static_cast<float>(reach.max_x);
    const auto bottom = static_cast<float>(reach.max_y);
    const auto low = static_cast<float>(reach.min_x);
    const double index = index_of(first);
    Strokes<kLanes> strokes;
    LSYS_SIMD_LOOP
    for (int lane = 0; lane < static_cast<int>(kLanes); ++lane) {
      Stroke stroke = look(index + lane, {});
      stroke.line = narrowed(projection(lines[first + lane]));
      strokes.set(lane, stroke);
    }
    for (std::size_t lane = 0; lane < kLanes && !attributes.empty(); ++lane) {
      const Stroke stroke = look(index_of(first + lane), attributes[first + lane]);
      strokes.shade0[lane] = stroke.shade0;
      strokes.shade1[lane] = stroke.shade1;
    }
    const LaneSet on_edge = lanes_where<kLanes>([&](std::size_t lane) {
      const auto [x0, y0, x1, y1] = strokes[lane].line;
      const float min_x = x0 < x1 ? x0 : x1, max_x = x0 < x1 ? x1 : x0;
      const float min_y = y0 < y1 ? y0 : y1, max_y = y0 < y1 ? y1 : y0;
      const bool inside = (min_x > low) & (min_y > low) & (max_x < right) & (max_y < bottom);
      const bool outside = (max_x < low) | (max_y < low) | (min_x > right) | (min_y > bottom);
      strokes.ink[lane] = outside ? -1 : strokes.ink[lane];
      return !(inside | outside);
    });
    for_each_lane<kLanes>(on_edge, [&](std::size_t lane) { strokes.set(lane, at(first + lane)); });
    return strokes;
  }

  LSYS_DEVICE double index_of(std::size_t i) const {
    return static_cast<double>(static_cast<std::int64_t>(first_index + i));
  }

  LSYS_DEVICE Stroke look(double index, const Attributes& attributes) const {
    const double shade = rule.of(index, attributes);
    return {{}, static_cast<float>(shade), static_cast<float>(shade + rule.per_segment), ink};
  }

  LSYS_DEVICE Stroke at(std::size_t i) const {
    return clipped_stroke(projection(lines[i]), projection.reach(),
                          look(index_of(i), attributes.empty() ? Attributes{} : attributes[i]));
  }
};

}  // namespace lsys::kernels
