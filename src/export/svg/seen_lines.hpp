#pragma once

#include "export/svg/path_writer.hpp"

namespace lsys {

/// Calls `add(count, line_at)` for each chunk of the segments in word order, as the camera sees
/// them. `line_at(i)` gives a ShadedLine.
template <class Add>
void stream_seen_lines(Scene& scene, const Frame& frame, const Add& add) {
  const SegmentShader shader(scene, frame);
  std::uint64_t before = 0;
  scene.stream<Segment<double>>(
      {.with_attributes = frame.colour_mode != ColourMode::flat || scene.features().has_widths,
       .overlapped = true},
      [&](const SegmentChunk<Segment<double>>& chunk) {
        add(chunk.lines.size(), [&](std::size_t i) {
          const auto attributes =
              chunk.attributes.empty() ? kernels::Attributes{} : chunk.attributes[i];
          return ShadedLine{chunk.lines[i], entry_for(shader.shade(before + i, attributes)),
                            attributes.width};
        });
        before += chunk.lines.size();
      },
      {.seen_by_camera = true});
}

}  // namespace lsys
