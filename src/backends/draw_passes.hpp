// The passes of kernels/draw/ that draw strokes and keep figures, on whichever back end.
#pragma once

#include <cstdint>
#include <variant>

#include "backends/engine.hpp"
#include "kernels/draw/canvas.hpp"
#include "kernels/draw/instances.hpp"
#include "kernels/draw/kept_segments.hpp"

namespace lsys {

using StrokeBatch =
    std::variant<kernels::ProjectedSegments, kernels::NearSegments, kernels::InstancedStrokes>;

class DrawPasses {
 public:
  virtual ~DrawPasses() = default;

  virtual void thin(const kernels::InstancedStrokes& source, const kernels::ThinGrid& grid,
                    kernels::ThinScratch& scratch, std::size_t room, Buffer<kernels::Stroke>& kept,
                    DeviceSpan<std::uint64_t> count) = 0;
  virtual void raster(const StrokeBatch& batch, const kernels::Canvas& canvas,
                      const kernels::Marks& marks, kernels::Pen pen) = 0;
  virtual void draw_marks(const kernels::Canvas& canvas, const kernels::Marks& marks,
                          kernels::Pen pen) = 0;
  virtual DeviceSpan<const std::uint64_t> mark_and_count(const StrokeBatch& batch,
                                                         const kernels::Marks& marks,
                                                         Buffer<std::uint64_t>& scratch) = 0;
  virtual void pack_long_strokes(const StrokeBatch& batch, const kernels::Marks& marks,
                                 DeviceSpan<const std::uint64_t> offsets, std::uint64_t from,
                                 DeviceSpan<kernels::Stroke> output) = 0;

  using Runs = std::variant<kernels::RunsOf<Segment<double>>, kernels::RunsOf<Segment3<double>>>;
  virtual void rank_segments(const Runs& input, Buffer<std::uint32_t>& scratch) = 0;
  virtual void store_runs(const Runs& input, DeviceSpan<const std::uint64_t> offsets,
                          DeviceSpan<kernels::KeptSegment> kept) = 0;
  virtual void unpack(const kernels::KeptParts& kept, const kernels::StrokeView& view,
                      DeviceSpan<kernels::Stroke> strokes) = 0;
  virtual void unpack(const kernels::KeptParts& kept, const kernels::UnpackedTubes& tubes) = 0;
};

}  // namespace lsys
