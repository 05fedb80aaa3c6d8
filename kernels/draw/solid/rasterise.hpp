// Rasterise: in, tubes, triangles or spans; out, the samples that they cover. Each is projected
// and clipped in double, so it may be of any size.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/draw/solid/primitives.hpp"
#include "kernels/draw/solid/sample_writer.hpp"

namespace lsys::kernels {

template <std::int32_t kLanes>
struct Rasteriser : GBuffer {
  using Writer = SampleWriter<kLanes, true>;

  /// A tube wider than this many samples is drawn in doubles, since a float would place its edge
  /// too coarsely.
  static constexpr double kWidestInFloats = 1 << 16;

  struct End {
    Vector3 point;
    double radius;
    double gain;

    LSYS_DEVICE End toward(const End& other, double share) const {
      return {point + (other.point - point) * share, radius + (other.radius - radius) * share,
              gain + (other.gain - gain) * share};
    }
  };

  /// The samples of the band that meet a box.
  LSYS_DEVICE Window window_of(const Box& bounds) const {
    const auto index = [](double edge, std::int32_t first, std::int32_t end) {
      return static_cast<std::int32_t>(held_between<double>(edge, first, end));
    };
    return {index(bounds.min_x, 0, width), index(bounds.min_y, first_row, end_row),
            index(bounds.max_x + 1, 0, width), index(bounds.max_y + 1, first_row, end_row)};
  }

  LSYS_DEVICE End end_at(const Vector3& world, float tube_width) const {
    const Vector3 seen = lens.axes.point(world);
    const double gain = lens.gain(seen.z);
    return {lens.project(seen), radii.of(tube_width, gain), gain};
  }

  template <class Painter>
  LSYS_DEVICE void draw_tube(const Vector3& start, const Vector3& end, float tube_width, Look shade,
                             std::int64_t layer, Painter& painter) const {
    const End first = end_at(start, tube_width);
    const End second = end_at(end, tube_width);
    // Depths are relative to the nearer end, so that they keep most digits where they show.
    End from = first.point.z < second.point.z ? second : first;
    End to = first.point.z < second.point.z ? first : second;
    const Segment<double> flat{from.point.x, from.point.y, to.point.x, to.point.y};
    const Window window = window_of(Box::around(flat).padded(from.radius));
    if (window.is_empty()) return;
    if (std::abs(flat.x1 - flat.x0) + std::abs(flat.y1 - flat.y0) > Window::kPatchSide) {
      const Box reach = box().padded(2 * from.radius);
      Clip clip;
      clip.keep_between(flat.x0, flat.x1, reach.min_x, reach.max_x);
      clip.keep_between(flat.y0, flat.y1, reach.min_y, reach.max_y);
      if (!(clip.from <= clip.to)) return;
      const End clipped = from.toward(to, clip.from);
      to = from.toward(to, clip.to);
      from = clipped;
    }
    const Anchor<double> anchor{from.point.x - window.left, from.point.y - window.top,
                                is_flat() ? layer : nearness(from.point.z)};
    const Vector3 span = to.point - from.point;
    if (from.radius > kWidestInFloats)
      return draw_huge({span, from.radius, to.radius, from.gain, shade}, anchor, window, painter);
    const auto radius = static_cast<float>(from.radius);
    Writer(*this, window)
        .fill({span.as<float>(), radius, static_cast<float>(to.radius),
               static_cast<float>(from.gain), shade},
              {static_cast<float>(anchor.x), static_cast<float>(anchor.y), anchor.nearness},
              span.as<float>(), radius, painter);
  }

  template <class Painter>
  LSYS_RARE LSYS_DEVICE void draw_huge(const TubeShape<double>& tube, const Anchor<double>& anchor,
                                       Window window, Painter& painter) const {
    const SampleWriter<1, true> writer(*this, window);
    painter(writer.whole(), [&](Window part) { writer.fill(tube, anchor, part); });
  }

  template <class Painter>
  LSYS_DEVICE void draw_triangle(const Facet& facet, Look shade, Painter& painter) const {
    const Vector3 a = lens.project(lens.axes.point(facet.a));
    const Vector3 b = lens.project(lens.axes.point(facet.b));
    const Vector3 c = lens.project(lens.axes.point(facet.c));
    const Window window = window_of({std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y}),
                                     std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y})});
    if (window.is_empty()) return;

    // The origin is the point of the triangle's plane at the window's corner.
    const Vector3 slant = (b - a).cross(c - a);
    Vector3 origin{1.0 * window.left, 1.0 * window.top, a.z};
    origin.z -= (slant.x * (origin.x - a.x) + slant.y * (origin.y - a.y)) / slant.z;
    if (!(std::abs(origin.z) < 1e30)) return;
    const Writer writer(*this, window);
    const TriangleShape shape(
        std::array{a - origin, b - origin, c - origin},
        lens.axes.direction(facet.b - facet.a).cross(lens.axes.direction(facet.c - facet.a)),
        1e-5 + 2e-7 * (writer.whole().right + writer.whole().bottom), shade);
    const Anchor<float> anchor{0, 0, is_flat() ? facet.layer : nearness(origin.z)};
    painter(writer.whole(), [&](Window part) { writer.fill(shape, anchor, part); });
  }
};

template <std::int32_t kLanes>
struct DrawTubes {
  Tiling tiling;
  Tubes tubes;
  Rasteriser<kLanes> target;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t tile, Painter& painter) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t i = begin; i < end; ++i) {
      const auto [x0, y0, z0, x1, y1, z1] = tubes.lines[i];
      const Attributes attributes = tubes.attributes[i];
      const std::uint64_t index = tubes.first_index + i;
      const auto shade = static_cast<Look>(
          std::min(tubes.rule.of(static_cast<double>(index), attributes), 1.0) * kTopShade + 0.5);
      target.draw_tube({x0, y0, z0}, {x1, y1, z1}, attributes.width, shade & kTopShade,
                       tubes.layers.empty() ? tubes.layering.of_segment(index) : tubes.layers[i],
                       painter);
    }
  }
};

template <std::int32_t kLanes>
struct DrawFacets {
  Facets given;
  Rasteriser<kLanes> target;
  double least_breadth;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t i, Painter& painter) const {
    const Facet facet = given.facets[i];
    const Look shade = given.shade != 0 ? given.shade : static_cast<Look>(facet.shade);
    if (facet.breadth >= least_breadth) return target.draw_triangle(facet, shade, painter);
    const auto [from, to] = spine_of(facet.a, facet.b, facet.c);
    target.draw_tube(from, to, 0, shade, facet.layer, painter);
  }
};

struct DrawSpans {
  Spans given;
  GBuffer target;

  LSYS_DEVICE void operator()(std::size_t i) const {
    const auto [row, slot, left, right] = given.spans[i];
    const float y = static_cast<float>(row - target.first_row) + slot_y(slot);
    for (std::int32_t column = left; column < right; ++column) {
      Sample points = Sample{1} << (slot + first_rank(column, row, target.is_depth_map)) % kPoints;
      if (target.is_depth_map) points = (points >> (kPoints - 1)) * kAllPoints;
      const Hit hit = given.plane.at(static_cast<float>(column) + slot_x(slot), y, 0);
      const float rise = held_between(hit.z * target.nearness_per_sample, -1e18F, 1e18F);
      const auto nearness = static_cast<Sample>(held_between<std::int64_t>(
          given.nearness + static_cast<std::int64_t>(rise), 0, target.nearest()));
      merge_shared(target.at(column, row), points << kSurfaceBits | nearness << target.look_bits() |
                                               hit.look % (1U << target.look_bits()));
    }
  }
};

inline std::uint64_t patches_of(const GBuffer& buffer) {
  return Window{0, buffer.first_row, buffer.width, buffer.end_row}.patches();
}

template <class Backend>
void rasterise(Backend& backend, const Tubes& tubes, const GBuffer& buffer) {
  const Tiling tiling{tubes.lines.size(), (backend.sizes().segment_tile + 255) / 256};
  draw_in_patches(backend, tiling.tiles(), 512 * tiling.size,
                  DrawTubes<kSampleLanes<Backend>>{tiling, tubes, {buffer}},
                  tubes.lines.size() * patches_of(buffer));
}

template <class Backend>
void rasterise(Backend& backend, const Facets& facets, const GBuffer& buffer) {
  const double least_breadth = 2 * buffer.radii.least / buffer.lens.axes.left.length();
  draw_in_patches(backend, facets.facets.size(), 512,
                  DrawFacets<kSampleLanes<Backend>>{facets, {buffer}, least_breadth},
                  facets.facets.size() * patches_of(buffer));
}

template <class Backend>
void rasterise(Backend& backend, const Spans& spans, const GBuffer& buffer) {
  backend.for_each(spans.spans.size(), 64, DrawSpans{spans, buffer});
}

}  // namespace lsys::kernels
