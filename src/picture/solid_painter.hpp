#pragma once

#include <memory>

#include "picture/solid_view.hpp"

namespace lsys {

/// Draws a figure that has depth, widths or polygons, as lit tubes and faces, in bands of rows.
class SolidPainter {
 public:
  /// Without a source, it takes that of the plan.
  SolidPainter(Job& job, const Frame& frame, std::unique_ptr<SolidSource> source = nullptr);

  SolidView& view() { return view_; }
  const kernels::LightingTask& task() const { return task_; }

  /// How many rows fit the memory budget at once.
  std::uint32_t band_rows() const { return band_rows_; }

  /// The pixels of rows `top` up to `bottom`, in the back end's memory, valid until the next call.
  DeviceSpan<const Color> paint(std::uint32_t top, std::uint32_t bottom);

 private:
  void draw(std::span<const kernels::DepthBuffer> buffers);

  Job& job_;
  kernels::Memory& memory_;
  Frame frame_;
  std::unique_ptr<SolidSource> source_;
  std::unique_ptr<SolidSource> faithful_source_;  // Once the first has had to leave some out.
  SolidView view_{job_, frame_, *source_};
  kernels::LightingTask task_ = view_.task();
  std::uint32_t margin_ = 0;  // The rows around a band that its lighting looks at.
  std::uint32_t band_rows_;
  bool has_warned_ = false;
  Buffer<Color> palette_;
  Buffer<kernels::Taps> taps_{memory_};
  Buffer<kernels::Sample> shadow_samples_{memory_};
  Buffer<kernels::Sample> samples_{memory_};
  Buffer<Color> pixels_{memory_};
};

}  // namespace lsys
