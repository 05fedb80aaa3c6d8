// Solids: in, tubes and triangles in the world; out, the nearest of them at each sample.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/lanes.hpp"
#include "kernels/draw/draw_stroke.hpp"
#include "kernels/draw/shapes.hpp"

namespace lsys::kernels {

struct DepthTester : DepthBuffer {
  LSYS_DEVICE Window band() const { return {0, first_row, width, end_row}; }
  LSYS_DEVICE Box band_box() const { return {0, 1.0 * first_row, 1.0 * width, 1.0 * end_row}; }

  LSYS_DEVICE void offer(std::size_t column, std::size_t row, std::int64_t base, Hit hit) const {
    if (hit.z > kMissed) atomic_max(at(column, row), sample(base, hit.z, hit.look));
  }

  /// Offers `shape.at(x, y)` to each sample of the painter's part of `bounds`. The point is that
  /// sample's, relative to `origin`.
  template <class Real, class Shape, class Painter>
  LSYS_DEVICE void fill(const Shape& shape, Window bounds, const Vector3& origin,
                        Painter& painter) const {
    const std::int64_t base = nearness(origin.z);
    const auto left = static_cast<Real>(bounds.left + 0.5 - origin.x);
    const auto top = static_cast<Real>(bounds.top + 0.5 - origin.y);
    painter(bounds, [&](Window part) {
      for (std::int32_t row = part.top; row < part.bottom; ++row) {
        const Real y = top + static_cast<Real>(row - bounds.top);
        for (std::int32_t column = part.left; column < part.right; ++column)
          offer(column, row, base, shape.at(left + static_cast<Real>(column - bounds.left), y));
      }
    });
  }
};

template <std::size_t kLanes>
struct DrawTubes {
  /// A float places the edge of a wider tube too coarsely.
  static constexpr double kWidestInFloats = 1 << 16;

  Tiling tiling;
  Tubes tubes;
  DepthTester depths;

  struct End {
    Vector3 point;
    double radius;
    double gain;

    LSYS_DEVICE End toward(const End& other, double share) const {
      return {point + (other.point - point) * share, radius + (other.radius - radius) * share,
              gain + (other.gain - gain) * share};
    }
  };

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t tile, Painter& painter) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t i = begin; i < end; ++i) draw(i, painter);
  }

  LSYS_DEVICE End end_at(const Vector3& world, double radius) const {
    const Vector3 seen = depths.lens.axes.point(world);
    const double gain = depths.lens.gain(seen.z);
    return {depths.lens.project(seen), std::max<double>(radius * gain, depths.radii.least), gain};
  }

  template <class Painter>
  LSYS_DEVICE void draw(std::size_t i, Painter& painter) const {
    const Segment3<double> line = tubes.lines[i];
    const Attributes attributes = tubes.attributes[i];
    const double radius = depths.radii.of(attributes.width);
    const End first = end_at({line.x0, line.y0, line.z0}, radius);
    const End second = end_at({line.x1, line.y1, line.z1}, radius);
    // Depths are relative to the start, so that they keep most digits where they show.
    End from = first.point.z < second.point.z ? second : first;
    End to = first.point.z < second.point.z ? first : second;
    const Segment<double> flat{from.point.x, from.point.y, to.point.x, to.point.y};
    const Box reach = depths.band_box().padded(2 * from.radius);
    if (!Box::around(flat).meets(reach)) return;
    if (std::abs(flat.x1 - flat.x0) + std::abs(flat.y1 - flat.y0) > Window::kPatchSide) {
      Clip clip;
      clip.keep_between(flat.x0, flat.x1, reach.min_x, reach.max_x);
      clip.keep_between(flat.y0, flat.y1, reach.min_y, reach.max_y);
      if (!(clip.from <= clip.to)) return;
      const End start = from.toward(to, clip.from);
      to = from.toward(to, clip.to);
      from = start;
    }
    const auto shade = static_cast<Look>(
        tubes.rule.of(static_cast<double>(tubes.first_index + i), attributes) * kTopShade + 0.5);
    if (from.radius > kWidestInFloats) return draw_huge(from, to, shade & kTopShade, painter);

    const std::int64_t base = depths.nearness(from.point.z);
    const auto widest = static_cast<float>(from.radius);
    const Sample ceiling = depths.sample(base, widest * static_cast<float>(from.gain), 0xFF'FFFF);
    const Segment<float> axis = narrowed({from.point.x, from.point.y, to.point.x, to.point.y});
    const auto fill = [&](const auto& shape) {
      for_each_row_near(axis, widest, depths.band(), painter,
                        [&](Interval columns, std::size_t row) {
                          for (; columns.begin < columns.end; columns.begin += kLanes)
                            fill_lanes(shape, axis, columns, row, base, ceiling);
                        });
    };
    const Triple<float> end = (to.point - from.point).template as<float>();
    if (SpeckShape::suits(widest, end.length()))
      return fill(SpeckShape(end, widest, shade & kTopShade));
    fill(shape_of<float>(from, to, shade & kTopShade));
  }

  /// The first kLanes of the columns. No sample of the shape reaches `ceiling`.
  template <class Shape>
  LSYS_DEVICE void fill_lanes(const Shape& shape, const Segment<float>& axis, Interval columns,
                              std::size_t row, std::int64_t base, Sample ceiling) const {
    const std::size_t count = std::min(kLanes, columns.end - columns.begin);
    Sample* const samples = &depths.at(columns.begin, row);
    LaneSet open = 0;
    for (std::size_t lane = 0; lane < count; ++lane)
      open |= LaneSet{atomic_load(samples[lane]) < ceiling} << lane;
    if (open == 0) return;
    std::array<float, kLanes> rises;
    std::array<Look, kLanes> looks;
    const auto first = static_cast<std::int32_t>(columns.begin);
    const float y = center_of(row, axis.y0);
    LaneSet hits = 0;
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < static_cast<std::int32_t>(kLanes); ++lane) {
      const Hit hit = shape.at(static_cast<float>(first + lane) + 0.5F - axis.x0, y);
      rises[lane] = hit.z;
      looks[lane] = hit.look;
      hits |= LaneSet{hit.z > kMissed} << lane;
    }
    for_each_lane<kLanes>(open & hits, [&](std::size_t lane) {
      atomic_max(samples[lane], depths.sample(base, rises[lane], looks[lane]));
    });
  }

  template <class Painter>
  LSYS_RARE LSYS_DEVICE void draw_huge(const End& from, const End& to, Look shade,
                                       Painter& painter) const {
    depths.fill<double>(shape_of<double>(from, to, shade), depths.band(), from.point, painter);
  }

  template <class Real>
  LSYS_DEVICE TubeShape<Real> shape_of(const End& from, const End& to, Look shade) const {
    return {(to.point - from.point).template as<Real>(),
            static_cast<Real>(from.radius),
            static_cast<Real>(to.radius),
            static_cast<Real>(from.gain),
            shade,
            depths.normal_mask};
  }
};

struct DrawTriangles {
  Triangles given;
  DepthTester depths;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t i, Painter& painter) const {
    const Triangle triangle = given.triangles[i];
    const Lens& lens = depths.lens;
    const Vector3 a = lens.project(lens.axes.point(triangle.a));
    const Vector3 b = lens.project(lens.axes.point(triangle.b));
    const Vector3 c = lens.project(lens.axes.point(triangle.c));
    const Segment<float> box = narrowed({std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y}),
                                         std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y})});
    const Window bounds = within(depths.band(), box.x0, box.y0, box.x1, box.y1);
    if (bounds.left >= bounds.right || bounds.top >= bounds.bottom) return;

    // The origin is the point of the triangle's plane at the corner of those bounds.
    const Vector3 plane = (b - a).cross(c - a);
    Vector3 origin{1.0 * bounds.left, 1.0 * bounds.top, a.z};
    origin.z -= (plane.x * (origin.x - a.x) + plane.y * (origin.y - a.y)) / plane.z;
    if (!(std::abs(origin.z) < 1e30)) return;
    const Vector3 normal = lens.axes.direction(triangle.b - triangle.a)
                               .cross(lens.axes.direction(triangle.c - triangle.a));
    const TriangleShape shape(
        std::array{a - origin, b - origin, c - origin}, normal,
        static_cast<float>(bounds.right - bounds.left + bounds.bottom - bounds.top),
        given.shade != 0 ? given.shade : triangle.shade, depths.normal_mask);
    depths.fill<float>(shape, bounds, origin, painter);
  }
};

template <class Backend, class Draw>
void draw_shapes(Backend& backend, std::size_t items, std::size_t weight, const Draw& draw) {
  constexpr std::size_t kFewSamples = 4096;  // No thread takes long, so the host need not wait.
  if (draw.depths.samples.size() > kFewSamples)
    return draw_in_patches(backend, items, weight, draw);
  backend.for_each(items, weight, DrawWhole<Draw>{draw});
}

template <class Backend>
void draw_solids(Backend& backend, const Tubes& tubes, const DepthBuffer& depths) {
  const Tiling tiling{tubes.lines.size(), (backend.sizes().segment_tile + 63) / 64};
  draw_shapes(backend, tiling.tiles(), 256 * tiling.size,
              DrawTubes < Backend::kIsCpu ? 8 : 1 > {tiling, tubes, {depths}});
}

template <class Backend>
void draw_solids(Backend& backend, const Triangles& triangles, const DepthBuffer& depths) {
  draw_shapes(backend, triangles.triangles.size(), 256, DrawTriangles{triangles, {depths}});
}

}  // namespace lsys::kernels
