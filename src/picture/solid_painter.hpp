#pragma once

#include <cstdint>

#include "job/job.hpp"
#include "picture/frame.hpp"

namespace lsys {

/// Draws a figure that has depth, widths or polygons, as lit tubes and faces. It draws every
/// segment for each band of rows.
class SolidPainter {
 public:
  SolidPainter(Job& job, const Frame& frame);

  /// How many rows fit the memory budget at once.
  std::uint32_t band_rows() const;

  /// The pixels of rows `top` up to `bottom`, in the back end's memory, valid until the next call.
  DeviceSpan<const Color> paint(std::uint32_t top, std::uint32_t bottom);

 private:
  Job& job_;
  kernels::Memory& memory_;
  Frame frame_;
  Buffer<Color> palette_;
  Buffer<std::uint32_t> samples_{memory_};
  Buffer<Color> pixels_{memory_};
};

}  // namespace lsys
