#pragma once

#include <memory>
#include <variant>

#include "backends/bind/run_pass.hpp"
#include "backends/draw_passes.hpp"
#include "kernels/draw/keep.hpp"
#include "kernels/draw/pack_long_strokes.hpp"
#include "kernels/draw/raster.hpp"
#include "kernels/draw/thin.hpp"

namespace lsys {

template <class Device>
class BoundDrawPasses final : public DrawPasses {
 public:
  explicit BoundDrawPasses(Device& device) : device_(device) {}

  void thin(const kernels::InstancedStrokes& source, const kernels::ThinGrid& grid,
            kernels::ThinScratch& scratch, std::size_t room, Buffer<kernels::Stroke>& kept,
            DeviceSpan<std::uint64_t> count) override {
    device_.clock().during(
        Stage::thin, [&] { kernels::thin(device_, source, grid, scratch, room, kept, count); });
  }

  void raster(const StrokeBatch& batch, const kernels::Canvas& canvas, const kernels::Marks& marks,
              kernels::Pen pen) override {
    const std::size_t strokes = std::visit([](const auto& source) { return source.size(); }, batch);
    run_pass(device_, Stage::raster, strokes * sizeof(kernels::Stroke), [&] {
      std::visit([&](const auto& source) { kernels::raster(device_, source, canvas, marks, pen); },
                 batch);
    });
  }

  void draw_marks(const kernels::Canvas& canvas, const kernels::Marks& marks,
                  kernels::Pen pen) override {
    device_.clock().during(Stage::raster,
                           [&] { kernels::draw_marks(device_, canvas, marks, pen); });
  }

  DeviceSpan<const std::uint64_t> mark_and_count(const StrokeBatch& batch,
                                                 const kernels::Marks& marks,
                                                 Buffer<std::uint64_t>& scratch) override {
    DeviceSpan<const std::uint64_t> offsets;
    const auto run = [&](const auto& source) {
      offsets = kernels::mark_and_count(device_, source, marks, scratch);
    };
    device_.clock().during(Stage::raster, [&] { std::visit(run, batch); });
    return offsets;
  }

  void pack_long_strokes(const StrokeBatch& batch, const kernels::Marks& marks,
                         DeviceSpan<const std::uint64_t> offsets, std::uint64_t from,
                         DeviceSpan<kernels::Stroke> output) override {
    const auto run = [&](const auto& source) {
      kernels::pack_long_strokes(device_, source, marks, offsets, from, output);
    };
    device_.clock().during(Stage::emit, [&] { std::visit(run, batch); });
  }

  void rank_segments(const Runs& input, Buffer<std::uint32_t>& scratch) override {
    const auto run = [&](const auto& runs) { kernels::rank_segments(device_, runs, scratch); };
    device_.clock().during(Stage::thin, [&] { std::visit(run, input); });
  }

  void store_runs(const Runs& input, DeviceSpan<const std::uint64_t> offsets,
                  DeviceSpan<kernels::KeptSegment> kept) override {
    const auto run = [&](const auto& runs) { kernels::store_runs(device_, runs, offsets, kept); };
    device_.clock().during(Stage::thin, [&] { std::visit(run, input); });
  }

  void unpack(const kernels::KeptParts& kept, const kernels::StrokeView& view,
              DeviceSpan<kernels::Stroke> strokes) override {
    device_.clock().during(Stage::raster, [&] {
      kernels::unpack_runs(device_, kept, strokes.size(), kernels::ToStrokes{view, strokes});
    });
  }

  void unpack(const kernels::KeptParts& kept, const kernels::UnpackedTubes& tubes) override {
    device_.clock().during(Stage::raster, [&] {
      kernels::unpack_runs(device_, kept, tubes.lines.size(), kernels::ToTubes{tubes});
    });
  }

 private:
  Device& device_;
};

template <class Device>
std::unique_ptr<DrawPasses> bind_draw_passes(Device& device) {
  return std::make_unique<BoundDrawPasses<Device>>(device);
}

}  // namespace lsys
