// Pack long strokes: in, strokes; out, the long ones that reach the picture, packed in order for
// OpenGL to draw. The short ones are marked instead, as in the raster pass.
#pragma once

#include <cstdint>

#include "kernels/base/scan.hpp"
#include "kernels/draw/raster.hpp"

namespace lsys::kernels {

LSYS_DEVICE inline bool is_long_and_visible(const Stroke& stroke, const Marks& marks) {
  const auto [x0, y0, x1, y1] = stroke.line;
  const auto left = static_cast<float>(marks.left);
  const auto top = static_cast<float>(marks.top);
  return stroke.ink >= 0 && !Marker::is_short(stroke.line) && std::max(x0, x1) >= left &&
         std::max(y0, y1) >= top && std::min(x0, x1) <= left + static_cast<float>(marks.width) &&
         std::min(y0, y1) <= top + static_cast<float>(marks.height);
}

template <class Source, std::size_t kLanes>
struct MarkOrCount {
  Source source;
  Marks marks;

  LSYS_DEVICE std::uint64_t operator()(Interval tile) const {
    const Marker local{marks};  // Else each store could alias the members.
    std::uint64_t count = 0;
    visit_in_lanes<kLanes>(source, tile, [&](const Strokes<kLanes>& strokes) {
      const LaneSet long_ones =
          local.ink.empty() ? local.mark<false>(strokes) : local.mark<true>(strokes);
      for_each_lane<kLanes>(long_ones, [&](std::size_t lane) {
        count += is_long_and_visible(strokes[lane], local) ? 1 : 0;
      });
    });
    return count;
  }
};

template <class Source>
struct PackLongStrokes {
  Tiling tiling;
  Source source;
  Marks marks;
  DeviceSpan<const std::uint64_t> offsets;
  std::uint64_t from;
  DeviceSpan<Stroke> output;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    std::uint64_t at = offsets[tile];
    if (offsets[tile + 1] <= std::max(from, at) || at >= from + output.size()) return;
    source.visit(tiling[tile], [&](std::size_t /*index*/, const Stroke& stroke) {
      if (!is_long_and_visible(stroke, marks)) return;
      if (at >= from && at - from < output.size()) output[at - from] = stroke;
      ++at;
    });
  }
};

/// Marks the short strokes. Returns how many strokes are left to pack before each tile.
template <class Backend, class Source>
DeviceSpan<const std::uint64_t> mark_and_count(Backend& backend, const Source& source,
                                               const Marks& marks, Buffer<std::uint64_t>& scratch) {
  return scan_tiles(backend, drawing_tiles(backend, source.size()),
                    MarkOrCount<Source, kLanesOf<Backend>>{source, marks}, scratch);
}

/// Fills `output` with the counted strokes from number `from` on. It may be repeated.
template <class Backend, class Source>
void pack_long_strokes(Backend& backend, const Source& source, const Marks& marks,
                       DeviceSpan<const std::uint64_t> offsets, std::uint64_t from,
                       DeviceSpan<Stroke> output) {
  const Tiling tiling = drawing_tiles(backend, source.size());
  backend.for_each(tiling.tiles(), tiling.size,
                   PackLongStrokes<Source>{tiling, source, marks, offsets, from, output});
}

}  // namespace lsys::kernels
