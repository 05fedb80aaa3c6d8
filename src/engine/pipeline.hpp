// The passes, bound to a back end. Each back end's source file instantiates this once.
#pragma once

#include <memory>
#include <variant>

#include "engine/engine.hpp"
#include "kernels/collect.hpp"
#include "kernels/match_brackets.hpp"
#include "kernels/scan_turtle.hpp"

namespace lsys {

template <class Device, class Real>
class TurtlePipeline final : public Walker {
 public:
  TurtlePipeline(Device& device, const TurtleTables<Real>& tables, SegmentTarget<Real>& target)
      : clock_(device.clock()),
        matcher_(device),
        scanner_(device, tables.plane, tables.blocks),
        emitter_(device, tables.geometry),
        target_(target) {}

  void walk(DeviceSpan<const Token> tokens) override {
    kernels::Matches matches{};
    clock_.during(Stage::match, [&] { matches = matcher_.match(tokens); });
    clock_.during(Stage::scan, [&] {
      scanner_.scan(tokens, matches, [&](const auto& chunk, kernels::Drawn drawn) {
        clock_.during(Stage::emit, [&] { emitter_.emit(chunk, drawn, target_); });
      });
    });
  }

 private:
  StageClock& clock_;
  kernels::BracketMatcher<Device> matcher_;
  kernels::TurtleScanner<Device, kernels::Plane> scanner_;
  kernels::Emitter<Device, Real> emitter_;
  SegmentTarget<Real>& target_;
};

template <class Device>
class Pipeline final : public Engine {
 public:
  explicit Pipeline(const EngineSettings& settings) : device_(settings) {}

  kernels::Memory& memory() override { return device_.memory(); }
  const kernels::Grain& grain() const override { return device_.grain(); }
  StageClock& clock() override { return device_.clock(); }

  void choose(Tokens symbols, kernels::ChoiceTable table, std::uint64_t key,
              std::uint64_t first_index, DeviceSpan<Token> tokens) override {
    clock().during(Stage::expand,
                   [&] { kernels::choose(device_, symbols, table, key, first_index, tokens); });
  }

  kernels::Expansion measure(Tokens tokens, DeviceSpan<const kernels::Piece> pieces,
                             Buffer<std::uint64_t>& scratch) override {
    kernels::Expansion expansion{};
    clock().during(Stage::expand,
                   [&] { expansion = kernels::measure_pieces(device_, tokens, pieces, scratch); });
    return expansion;
  }

  void write(const kernels::Expansion& expansion, kernels::PieceTable<Token> table,
             std::uint64_t from, DeviceSpan<Token> output) override {
    clock().during(Stage::expand,
                   [&] { kernels::write_pieces(device_, expansion, table, from, output); });
  }

  void write(const kernels::Expansion& expansion, kernels::PieceTable<char> table,
             std::uint64_t from, DeviceSpan<char> output) override {
    clock().during(Stage::expand,
                   [&] { kernels::write_pieces(device_, expansion, table, from, output); });
  }

  kernels::Tally tally(Tokens tokens, DeviceSpan<const kernels::Tally> table,
                       Buffer<kernels::Tally>& scratch) override {
    return kernels::tally(device_, tokens, table, scratch);
  }

  std::unique_ptr<Walker> walker(const TurtleTables<float>& tables,
                                 SegmentTarget<float>& target) override {
    return std::make_unique<TurtlePipeline<Device, float>>(device_, tables, target);
  }

  std::unique_ptr<Walker> walker(const TurtleTables<double>& tables,
                                 SegmentTarget<double>& target) override {
    return std::make_unique<TurtlePipeline<Device, double>>(device_, tables, target);
  }

  Box enclose(DeviceSpan<const Segment<double>> lines, Buffer<Box>& scratch) override {
    return kernels::enclose(device_, lines, scratch);
  }

  void thin(const kernels::InstancedStrokes& source, const kernels::ThinGrid& grid,
            kernels::ThinScratch& scratch, Buffer<kernels::Stroke>& kept) override {
    clock().during(Stage::thin, [&] { kernels::thin(device_, source, grid, scratch, kept); });
  }

  void raster(const StrokeBatch& batch, const kernels::Canvas& canvas, const kernels::Marks& marks,
              kernels::Pen pen) override {
    clock().during(Stage::raster, [&] {
      std::visit([&](const auto& source) { kernels::raster(device_, source, canvas, marks, pen); },
                 batch);
    });
  }

  void draw_marks(const kernels::Canvas& canvas, const kernels::Marks& marks,
                  kernels::Pen pen) override {
    clock().during(Stage::raster, [&] { kernels::draw_marks(device_, canvas, marks, pen); });
  }

  DeviceSpan<const std::uint64_t> mark_and_count(const StrokeBatch& batch,
                                                 const kernels::Marks& marks,
                                                 Buffer<std::uint64_t>& scratch) override {
    DeviceSpan<const std::uint64_t> offsets;
    const auto run = [&](const auto& source) {
      offsets = kernels::mark_and_count(device_, source, marks, scratch);
    };
    clock().during(Stage::raster, [&] { std::visit(run, batch); });
    return offsets;
  }

  void collect(const StrokeBatch& batch, const kernels::Marks& marks,
               DeviceSpan<const std::uint64_t> offsets, std::uint64_t from,
               DeviceSpan<kernels::Stroke> output) override {
    const auto run = [&](const auto& source) {
      kernels::collect(device_, source, marks, offsets, from, output);
    };
    clock().during(Stage::emit, [&] { std::visit(run, batch); });
  }

 private:
  Device device_;
};

}  // namespace lsys
