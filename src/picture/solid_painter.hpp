#pragma once

#include <optional>

#include "picture/lenses.hpp"
#include "picture/solid_source.hpp"

namespace lsys {

/// Draws a figure that has depth, widths or polygons, as lit tubes and faces, in bands of rows.
class SolidPainter {
 public:
  SolidPainter(Job& job, const Frame& frame);

  /// How many rows fit the memory budget at once.
  std::uint32_t band_rows() const { return band_rows_; }

  /// The pixels of rows `top` up to `bottom`, in the back end's memory, valid until the next call.
  DeviceSpan<const Color> paint(std::uint32_t top, std::uint32_t bottom);

 private:
  void draw(std::span<const kernels::DepthBuffer> buffers);
  /// Nothing if the view looks empty.
  std::optional<std::int64_t> find_focus();
  kernels::ShadowMap make_shadow_map();

  Job& job_;
  kernels::Memory& memory_;
  Frame frame_;
  Lenses lenses_;
  std::unique_ptr<SolidSource> source_;
  std::uint32_t margin_ = 0;  // The rows around a band that its lighting looks at.
  std::uint32_t band_rows_;
  bool has_warned_ = false;
  std::optional<kernels::ShadowMap> shadows_;
  Buffer<Color> palette_;
  Buffer<kernels::Taps> taps_{memory_};
  Buffer<kernels::Sample> shadow_samples_{memory_};
  Buffer<kernels::Sample> samples_{memory_};
  Buffer<Color> pixels_{memory_};
};

}  // namespace lsys
