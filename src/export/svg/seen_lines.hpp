#pragma once

#include "export/svg/path_writer.hpp"

namespace lsys {

/// Calls `add(count, line_at)` for each chunk of the segments in word order, as the camera sees
/// them. `line_at(i)` gives a ShadedLine. Those far from a narrow view may be left out.
template <class Add>
void stream_seen_lines(Job& job, const Frame& frame, const View& view, const Add& add) {
  const SegmentShader shader(job, frame);
  if (std::optional<Crop> crop = Crop::of(job, view)) {
    return crop->stream([&](std::span<const PlacedSegment> chunk) {
      add(chunk.size(), [&](std::size_t i) { return ShadedLine{chunk[i].line, shader(chunk[i])}; });
    });
  }
  std::uint64_t before = 0;
  job.figure().stream<Segment<double>>(
      {.with_attributes = frame.colour_mode != ColourMode::flat || job.features().has_widths,
       .overlapped = true},
      [&](const SegmentChunk<Segment<double>>& chunk) {
        add(chunk.lines.size(), [&](std::size_t i) {
          const auto attributes =
              chunk.attributes.empty() ? kernels::Attributes{} : chunk.attributes[i];
          return ShadedLine{chunk.lines[i], shader(before + i, attributes), attributes.width};
        });
        before += chunk.lines.size();
      },
      {.seen_by_camera = true});
}

}  // namespace lsys
