// Rasterise: in, tubes, triangles or spans; out, the samples that they cover. Each is projected
// and clipped in double, so it may be of any size.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/base/random.hpp"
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

  LSYS_DEVICE End end_at(const Vector3& seen, float tube_width) const {
    const double gain = lens.gain(seen.z);
    return {lens.project(seen), radii.of(tube_width, gain), gain};
  }

  /// Whether a capsule would be a poor picture of a tube, and rays in floats a good one. The tube
  /// runs from its nearer end.
  LSYS_DEVICE bool needs_rays(const Vector3& from, const Vector3& to, float tube_width) const {
    constexpr double kFarthestEye = 1 << 18;  // In samples.
    const Perspective<double>& eye = lens.perspective;
    if (!((1 + std::abs(eye.shear_x) + std::abs(eye.shear_y)) < kFarthestEye * eye.per_distance))
      return false;
    const double gain = eye.gain(from.z);
    const double taper = gain * eye.spread(to.z) - 1;
    const Perspective<double> askew = eye.around(from);
    const double slant = askew.shear_x * askew.shear_x + askew.shear_y * askew.shear_y;
    const double radius = radii.of(tube_width, gain);
    return taper > 0.5 || radius * (taper + slant / 4 + radius * eye.per_distance) > 2;
  }

  /// Draws a tube in pieces whose depth at most doubles, so that each has tight bounds. From inside
  /// a tube, the eye sees out.
  template <class Painter>
  LSYS_DEVICE void draw_by_rays(const Vector3& from, const Vector3& to, float tube_width,
                                Look shade, std::int64_t layer, Painter& painter) const {
    const double per_distance = lens.perspective.per_distance;
    const Vector3 eye =
        Vector3{-lens.perspective.shear_x, -lens.perspective.shear_y, 1} * (1 / per_distance);
    const Vector3 span = to - from;
    const double own_radius =
        radii.of(tube_width, 1e9) / 1e9;  // Without the least, which is in samples.
    const double closest =
        held_between((eye - from).dot(span) / (span.dot(span) + 1e-300), 0.0, 1.0);
    if ((from + span * closest - eye).length() <= own_radius) return;

    const double least_depth = eye.z - lens.perspective.nearest();
    const auto share_at = [&](double depth) {
      return eye.z - to.z <= depth ? 1 : std::max((eye.z - depth - from.z) / span.z, 0.0);
    };
    double depth = std::max(eye.z - from.z, std::max(own_radius, least_depth));
    for (double begin = eye.z - from.z < -own_radius ? share_at(-own_radius) : 0, end = 0; end < 1;
         begin = end) {
      end = share_at(depth *= 2);
      const Vector3 first = from + span * begin;
      const Vector3 last = from + span * end;
      const double radius = std::max(own_radius, radii.least / lens.gain((first.z + last.z) / 2));
      const Vector3 ball{radius, radius, radius};
      const Vector3 half = (last - first) * 0.5;
      const Window window = window_of(lens.bounds(
          first + half, ball + Vector3{std::abs(half.x), std::abs(half.y), std::abs(half.z)}));
      if (window.is_empty()) continue;

      const double front = std::max(eye.z - first.z - radius, least_depth);
      const Vector3 foot = lens.project({eye.x, eye.y, 0});
      const Anchor<float> anchor{static_cast<float>(foot.x - window.left),
                                 static_cast<float>(foot.y - window.top),
                                 nearness(lens.project({0, 0, eye.z - front}).z), layer};
      const NearTubeShape shape((first - eye) * per_distance, (last - eye) * per_distance,
                                radius * per_distance, per_distance, front * per_distance, shade);
      const Vector3 start = lens.project(first);
      const Vector3 finish = lens.project(last);
      const auto reach_of = [&](const Vector3& center, const Vector3& shown) {
        const Box around = lens.bounds(center, ball);
        return Vector3{std::max(around.max_x - shown.x, shown.x - around.min_x),
                       std::max(around.max_y - shown.y, shown.y - around.min_y), 0}
            .length();
      };
      const double reach =
          front > least_depth ? std::max(reach_of(first, start), reach_of(last, finish)) : 1e15;
      Writer(*this, window)
          .fill_near(shape, anchor,
                     narrowed({start.x - window.left, start.y - window.top, finish.x - window.left,
                               finish.y - window.top}),
                     static_cast<float>(reach), painter);
    }
  }

  template <class Painter>
  LSYS_DEVICE void draw_tube(const Vector3& start, const Vector3& end, float tube_width, Look shade,
                             std::int64_t layer, Painter& painter) const {
    Vector3 near = lens.axes.point(start);
    Vector3 distant = lens.axes.point(end);
    if (near.z < distant.z) {
      const Vector3 other = near;
      near = distant;
      distant = other;
    }
    if (!clip_to(lens.cut, near, distant)) return;
    if (needs_rays(near, distant, tube_width))
      return draw_by_rays(near, distant, tube_width, shade, layer, painter);
    if (!clip_to(lens.perspective.nearest(), near, distant)) return;
    // Depths are relative to the nearer end, so that they keep most digits where they show.
    End from = end_at(near, tube_width);
    End to = end_at(distant, tube_width);
    if (lens.perspective.per_distance > 0) {
      const double stretch = lens.perspective.around(near).stretch(
          to.point.x - from.point.x, from.point.y - to.point.y, from.radius);
      from.radius *= stretch;
      to.radius *= stretch;
    }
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
                                is_flat() ? layer : nearness(from.point.z), layer};
    const Vector3 span = to.point - from.point;
    if (from.radius > kWidestInFloats)
      return draw_huge({span, from.radius, to.radius, from.gain, shade}, anchor, window, painter);
    const auto radius = static_cast<float>(from.radius);
    Writer(*this, window)
        .fill({span.as<float>(), radius, static_cast<float>(to.radius),
               static_cast<float>(from.gain), shade},
              {static_cast<float>(anchor.x), static_cast<float>(anchor.y), anchor.nearness, layer},
              span.as<float>(), radius, painter);
  }

  template <class Painter>
  LSYS_RARE LSYS_DEVICE void draw_huge(const TubeShape<double>& tube, const Anchor<double>& anchor,
                                       Window window, Painter& painter) const {
    const SampleWriter<1, true> writer(*this, window);
    painter(writer.whole(), [&](Window part) { writer.fill(tube, anchor, part); });
  }

  template <class Painter>
  LSYS_DEVICE void draw_facet(const Facet& facet, Look shade, Painter& painter) const {
    draw_clipped(
        {lens.axes.point(facet.a), lens.axes.point(facet.b), lens.axes.point(facet.c)},
        lens.axes.direction(facet.b - facet.a).cross(lens.axes.direction(facet.c - facet.a)), shade,
        facet.layer,
        [&](const Writer& writer, const TriangleShape& shape, const Anchor<float>& anchor) {
          painter(writer.whole(), [&](Window part) { writer.fill(shape, anchor, part); });
        });
  }

  /// The corners and the normals are in the lens's frame.
  template <class Painter>
  LSYS_DEVICE void draw_skin(const std::array<Vector3, 3>& corners,
                             const std::array<Triple<float>, 3>& normals, const Skin& skin,
                             const Textures& textures, Look shade, std::int64_t layer,
                             Painter& painter) const {
    const Vector3 facing = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    draw_clipped(
        corners, facing, shade, layer,
        [&](const Writer& writer, const TriangleShape& triangle, const Anchor<float>& anchor) {
          const auto ray = [&](const Vector3& corner) {
            const auto [per_distance, shear_x, shear_y] = lens.perspective;
            const double spread = 1 - corner.z * per_distance;
            return Vector3{
                (lens.half_width - writer.area().left) * spread + corner.x + shear_x * corner.z,
                (lens.half_height - writer.area().top) * spread - corner.y - shear_y * corner.z,
                spread};
          };
          if (SkinShape::is_plain(skin, textures, *this))
            return painter(writer.whole(),
                           [&](Window part) { writer.fill(triangle, anchor, part); });
          const SkinShape shape(triangle,
                                std::array{ray(corners[0]), ray(corners[1]), ray(corners[2])},
                                facing, normals, skin, textures, shade,
                                static_cast<std::uint32_t>(mix(static_cast<std::uint64_t>(layer))));
          painter(writer.whole(), [&](Window part) { writer.fill(shape, anchor, part); });
        });
  }

  /// Calls `fill(writer, shape, anchor)` for the triangles that the near plane leaves of one.
  template <class Fill>
  LSYS_DEVICE void draw_clipped(const std::array<Vector3, 3>& corners, const Vector3& normal,
                                Look shade, std::int64_t layer, const Fill& fill) const {
    // What the near plane leaves of it has up to four corners.
    std::array<Vector3, 4> kept{};
    std::size_t count = 0;
    const double nearest = lens.nearest();
    for (std::size_t i = 0; i < 3; ++i) {
      Vector3 from = corners[i];
      Vector3 to = corners[(i + 1) % 3];
      const bool leaves = to.z > nearest;
      if (!clip_to(nearest, from, to)) continue;
      kept[count++] = lens.project(from);
      if (leaves) kept[count++] = lens.project(to);
    }
    for (std::size_t i = 2; i < count; ++i)
      draw_triangle(kept[0], kept[i - 1], kept[i], normal, shade, layer, fill);
  }

  /// The corners are projected, and the normal is not.
  template <class Fill>
  LSYS_DEVICE void draw_triangle(const Vector3& a, const Vector3& b, const Vector3& c,
                                 const Vector3& normal, Look shade, std::int64_t layer,
                                 const Fill& fill) const {
    const Window window = window_of({std::min({a.x, b.x, c.x}), std::min({a.y, b.y, c.y}),
                                     std::max({a.x, b.x, c.x}), std::max({a.y, b.y, c.y})});
    if (window.is_empty()) return;

    // The origin is the point of the triangle's plane at the window's corner.
    const Vector3 slant = (b - a).cross(c - a);
    Vector3 origin{1.0 * window.left, 1.0 * window.top, a.z};
    origin.z -= (slant.x * (origin.x - a.x) + slant.y * (origin.y - a.y)) / slant.z;
    if (!(std::abs(origin.z) < 1e30)) return;
    const Writer writer(*this, window);
    const TriangleShape shape(std::array{a - origin, b - origin, c - origin}, normal,
                              1e-5 + 2e-7 * (writer.whole().right + writer.whole().bottom), shade);
    const Anchor<float> anchor{0, 0, is_flat() ? layer : nearness(origin.z), layer};
    fill(writer, shape, anchor);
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
    if (facet.breadth >= least_breadth) return target.draw_facet(facet, shade, painter);
    const auto [from, to] = spine_of(facet.a, facet.b, facet.c);
    target.draw_tube(from, to, 0, shade | kLeaf, facet.layer, painter);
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
      const Sample offer = points << kSurfaceBits | nearness << target.look_bits() |
                           hit.look % (1U << target.look_bits());
      Sample& sample = target.at(column, row);
      target.owners.empty() ? merge_shared(sample, atomic_load(sample), offer)
                            : claim(target, sample, offer, given.layer);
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
