// Keep: in, segments; out, runs of them with their bounds, sorted from coarse to fine.
// A segment is needed at each level at which it is longer than a cell, or the first in its cell.
// Unpack: in, parts of kept runs; out, strokes or tubes to draw.
#pragma once

#include <algorithm>
#include <array>

#include "kernels/base/random.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/draw/kept_segments.hpp"

namespace lsys::kernels {

LSYS_DEVICE inline Segment3<double> with_z(const Segment3<double>& line) { return line; }

LSYS_DEVICE inline Segment3<double> with_z(const Segment<double>& line) {
  return {line.x0, line.y0, 0, line.x1, line.y1, 0};
}

/// The size of the hash table of cells that a run has visited. A cell that drops out of it only
/// costs one more kept segment.
inline constexpr std::size_t kRememberedCells = 2048;

template <class Line>
struct RankSegments {
  RunsOf<Line> input;
  DeviceSpan<std::uint32_t> cells;

  LSYS_DEVICE void operator()(std::size_t number) const {
    const RunsOf<Line> local = input;  // Else each store could alias the members.
    const Interval range = Tiling{local.lines.size(), kRunLength}[number];
    Run run{};
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const float width = local.attributes[i].width;
      run.extent =
          run.extent + Extent::of(with_z(local.lines[i]), std::max(width, 0.0F) * local.step / 2);
      run.extent.pens += std::max(-width, 0.0F);
    }
    const DeviceSpan<std::uint32_t> seen = cells.slice(number * kRememberedCells, kRememberedCells);
    for (std::size_t slot = 0; slot < kRememberedCells; ++slot) seen[slot] = 0;
    const Vector3 corner = run.center() - run.half();
    const double per_cell = run.finest_cell() > 0 ? 1 / run.finest_cell() : 0;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const auto [x0, y0, z0, x1, y1, z1] = with_z(local.lines[i]);
      const auto in_cells = [&](double length) {
        return static_cast<std::uint64_t>(
            static_cast<std::int32_t>(std::min(length * per_cell, 65535.0)));
      };
      const std::uint64_t size =
          in_cells(std::max({std::abs(x1 - x0), std::abs(y1 - y0), std::abs(z1 - z0),
                             local.attributes[i].width * local.step}));
      const std::uint64_t x = in_cells((x0 + x1) / 2 - corner.x);
      const std::uint64_t y = in_cells((y0 + y1) / 2 - corner.y);
      const std::uint64_t z = in_cells((z0 + z1) / 2 - corner.z);
      auto level = static_cast<std::uint64_t>(highest_bit(static_cast<std::uint32_t>(size) | 1));
      for (; level + 1 < kRunLevels; ++level) {
        const std::uint64_t next = level + 1;
        const std::uint64_t hash =
            (next << 48 | x >> next << 32 | y >> next << 16 | z >> next) * kGoldenGamma;
        std::uint32_t& slot = seen[hash >> 53];
        const std::uint32_t key = static_cast<std::uint32_t>(hash >> 21) | 1;
        if (slot == key) break;
        slot = key;
      }
      local.levels[i] = static_cast<std::uint8_t>(level);
      ++run.enough[level];
    }
    for (int level = kRunLevels - 1; level > 0; --level) run.enough[level - 1] += run.enough[level];
    local.runs[number] = run;
  }
};

template <class Line>
struct StoreRuns {
  RunsOf<Line> input;
  DeviceSpan<const std::uint64_t> offsets;
  DeviceSpan<KeptSegment> kept;

  LSYS_DEVICE void operator()(std::size_t number) const {
    const std::uint64_t count = offsets[number + 1] - offsets[number];
    if (count == 0) return;
    const Run& run = input.runs[number];
    const Vector3 center = run.center();
    std::array<std::uint32_t, kRunLevels> next{};
    for (int level = 1; level < kRunLevels; ++level) next[level - 1] = run.enough[level];
    const Interval range = Tiling{input.lines.size(), kRunLength}[number];
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const std::uint32_t at = next[input.levels[i]]++;
      if (at >= count) continue;
      const auto [x0, y0, z0, x1, y1, z1] = with_z(input.lines[i]);
      const Attributes attributes = input.attributes[i];
      kept[offsets[number] + at] = {(Vector3{x0, y0, z0} - center).as<float>(), attributes.width,
                                    (Vector3{x1, y1, z1} - center).as<float>(),
                                    std::min(attributes.depth, 0xFFFU) << 20 |
                                        std::uint32_t{attributes.colour.index} << 12 |
                                        static_cast<std::uint32_t>(i - range.begin)};
    }
  }
};

template <class Backend, class Line>
void rank_segments(Backend& backend, const RunsOf<Line>& input, Buffer<std::uint32_t>& scratch) {
  backend.for_each(input.runs.size(), 4 * kRunLength,
                   RankSegments<Line>{input, scratch.resize(input.runs.size() * kRememberedCells)});
}

/// Keeps as many of each ranked run as `offsets` leave room for.
template <class Backend, class Line>
void store_runs(Backend& backend, const RunsOf<Line>& input,
                DeviceSpan<const std::uint64_t> offsets, DeviceSpan<KeptSegment> kept) {
  backend.for_each(input.runs.size(), kRunLength, StoreRuns<Line>{input, offsets, kept});
}

struct ToStrokes {
  StrokeView view;
  DeviceSpan<Stroke> strokes;

  LSYS_DEVICE void operator()(const RunPart& part, const ShadeRule& rule, Interval range,
                              std::size_t at) const {
    // To pixels from where the pivot shows, and a z that is 1 at the eye.
    const Projection& projection = view.projection;
    const Camera<double>& camera = view.camera;
    const double per_distance = camera.perspective.per_distance;
    const Vector3 pivot =
        per_distance == 0 ? Vector3{projection.center_x, projection.center_y, 0} : camera.pivot;
    const Vector2 turn{projection.turn.x * projection.scale, projection.turn.y * projection.scale};
    const Axes<float> axes =
        Axes<double>{{turn.x, -turn.y, 0}, {-turn.y, -turn.x, 0}, {0, 0, per_distance}}
            .then(Axes<double>{.position = pivot * -1}.then(
                camera.axes.then({.position = part.center})))
            .as<float>();
    const Vector2 shown = projection(pivot.x, pivot.y);
    const Triple<float> origin = Vector3{shown.x, shown.y, 0}.as<float>();
    const Perspective<float> perspective{per_distance == 0 ? 0.0F : 1.0F};
    // Local copies. The compiler would reload the originals after each store, which might alias
    // them.
    const SolidAreas solid = view.solid;
    const float pen_radius = view.pen_radius;
    const Box reach = projection.reach();
    const DeviceSpan<Stroke> output = strokes;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const KeptSegment one = part.segments[i];
      Triple<float> from = axes.point(one.from);
      Triple<float> to = axes.point(one.to);
      const bool is_behind = !clip_to(perspective.nearest(), from, to);
      from = origin + perspective.project(from);
      to = origin + perspective.project(to);
      const double shade = rule.of(part.first_index + one.place(), one.attributes());
      const Stroke look{{},
                        static_cast<float>(shade),
                        static_cast<float>(shade + rule.per_segment),
                        view.ink * part.weight};
      const Segment<float> line{from.x, from.y, to.x, to.y};
      const bool is_hidden = is_behind || (!solid.floors.empty() &&
                                           solid.hide(solid.floors, line, pen_radius, look.shade1));
      output[at++] = is_hidden ? Stroke{{}, 0, 0, -1}
                               : clipped_stroke({from.x, from.y, to.x, to.y}, reach, look);
    }
  }
};

struct ToTubes : UnpackedTubes {
  LSYS_DEVICE void operator()(const RunPart& part, const ShadeRule& rule, Interval range,
                              std::size_t at) const {
    for (std::size_t i = range.begin; i < range.end; ++i, ++at) {
      const KeptSegment one = part.segments[i];
      const Vector3 from = part.center + one.from.as<double>();
      const Vector3 to = part.center + one.to.as<double>();
      const double shade = rule.of(part.first_index + one.place(), one.attributes());
      lines[at] = {from.x, from.y, from.z, to.x, to.y, to.z};
      attributes[at] = {static_cast<std::uint32_t>(std::min(shade, 1.0) * kTopShade + 0.5),
                        std::max(one.width, std::min(one.width * part.weight, cell_width))};
      layers[at] = layering.of_segment(static_cast<std::uint64_t>(part.first_index) + one.place());
    }
  }
};

template <class Put>
struct UnpackRuns {
  Tiling tiling;
  KeptParts kept;
  Put put;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const UnpackRuns local = *this;  // Else each store could alias the members.
    std::size_t at = tiling[tile].begin;
    for_each_run(kept.offsets, tiling[tile],
                 [&](std::size_t item, std::size_t skip, std::size_t count) {
                   const RunPart part = local.kept.parts[item];
                   local.put(part, local.kept.rule, {skip, skip + count}, at);
                   at += count;
                 });
  }
};

/// `count` is the last of the offsets.
template <class Backend, class Put>
void unpack_runs(Backend& backend, const KeptParts& kept, std::size_t count, const Put& put) {
  const Tiling tiling{count, backend.sizes().segment_tile};
  backend.for_each(tiling.tiles(), tiling.size, UnpackRuns<Put>{tiling, kept, put});
}

}  // namespace lsys::kernels
