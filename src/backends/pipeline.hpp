// The passes, bound to a back end. Each back end's source file instantiates this once.
#pragma once

#include <memory>
#include <variant>

#include "backends/engine.hpp"
#include "kernels/draw/pack_long_strokes.hpp"
#include "kernels/rewrite/select_rules.hpp"
#include "kernels/rewrite/write_parameters.hpp"
#include "kernels/turtle/local_segments.hpp"
#include "kernels/turtle/match_brackets.hpp"
#include "kernels/turtle/scan_transforms.hpp"

namespace lsys {

/// Runs a pass as `stage`, and notes the bytes that it reads and writes.
template <class Device, class Pass>
void run_pass(Device& device, Stage stage, std::size_t bytes, const Pass& pass) {
  device.clock().during(stage, pass);
  device.clock().note(stage, static_cast<double>(bytes), device.memory().used());
}

template <class... T>
std::size_t bytes_of(DeviceSpan<T>... spans) {
  return (... + (spans.size() * sizeof(T)));
}

template <class Device, class Motion, class Line>
class TurtlePipeline final : public Walker {
 public:
  TurtlePipeline(Device& device, const TurtleTask<Motion, Line>& task)
      : device_(device),
        motion_(task.motion),
        matcher_(device),
        scanner_(device, task.blocks, task.origin),
        emitter_(device, task.geometry),
        target_(*task.target),
        keeps_local_segments_(task.has_single_symbols && !target_.wants_attributes()) {}

  void walk(const kernels::Modules& modules) override {
    if constexpr (std::is_same_v<Motion, kernels::Space>) motion_.parameters = modules.parameters;
    if (keeps_local_segments_) {
      const std::size_t count = modules.symbols.size();
      return walk(modules, kernels::LocalSegments<Motion, Real>{local_segments_.resize(count),
                                                                run_ends_.resize(count)});
    }
    walk(modules, kernels::Counter<Motion>{});
  }

 private:
  using Real = kernels::RealOf<Line>;

  /// The turtle's three passes over one chunk.
  template <class Notes>
  void walk(const kernels::Modules& modules, const Notes& notes) {
    const std::size_t word_bytes = bytes_of(modules.symbols, modules.parameters);
    kernels::Matches matches{};
    run_pass(device_, Stage::match, bytes_of(modules.symbols),
             [&] { matches = matcher_.match(modules.symbols); });
    run_pass(device_, Stage::scan, word_bytes, [&] {
      scanner_.scan(motion_, modules.symbols, matches, notes,
                    [&](const auto& chunk, kernels::Drawn drawn) {
                      run_pass(device_, Stage::emit, word_bytes + drawn.segments * sizeof(Line),
                               [&] { emitter_.emit(chunk, notes, drawn, target_); });
                    });
    });
  }

  Device& device_;
  Motion motion_;
  kernels::BracketMatcher<Device> matcher_;
  kernels::TurtleScanner<Device, Motion> scanner_;
  kernels::Emitter<Device, Motion, Line> emitter_;
  SegmentTarget<Line>& target_;
  bool keeps_local_segments_;
  Buffer<typename Motion::template Line<Real>> local_segments_{device_.memory()};
  Buffer<std::uint32_t> run_ends_{device_.memory()};
};

template <class Device, class Motion, class Line>
std::unique_ptr<Walker> start_turtle(Device& device, const TurtleTask<Motion, Line>& task) {
  return std::make_unique<TurtlePipeline<Device, Motion, Line>>(device, task);
}

template <class Device>
class Pipeline final : public Engine {
 public:
  explicit Pipeline(const EngineSettings& settings) : device_(settings) {}

  kernels::Memory& memory() override { return device_.memory(); }
  const kernels::TileSizes& sizes() const override { return device_.sizes(); }
  StageClock& clock() override { return device_.clock(); }

  void choose(Tokens symbols, kernels::ChoiceTable table, std::uint64_t key,
              std::uint64_t first_index, DeviceSpan<Token> tokens) override {
    run_pass(device_, Stage::expand, bytes_of(symbols, tokens),
             [&] { kernels::choose(device_, symbols, table, key, first_index, tokens); });
  }

  kernels::Expansion measure(Tokens tokens, DeviceSpan<const kernels::Piece> pieces,
                             Buffer<std::uint64_t>& scratch) override {
    kernels::Expansion expansion{};
    run_pass(device_, Stage::expand, bytes_of(tokens),
             [&] { expansion = kernels::measure_pieces(device_, tokens, pieces, scratch); });
    return expansion;
  }

  void write(const kernels::Expansion& expansion, kernels::PieceTable<Token> table,
             std::uint64_t from, DeviceSpan<Token> output) override {
    run_pass(device_, Stage::expand,
             bytes_of(expansion.tokens) * output.size() / expansion.length + bytes_of(output),
             [&] { kernels::write_pieces(device_, expansion, table, from, output); });
  }

  void write(const kernels::Expansion& expansion, kernels::PieceTable<char> table,
             std::uint64_t from, DeviceSpan<char> output) override {
    run_pass(device_, Stage::expand,
             bytes_of(expansion.tokens) * output.size() / expansion.length + bytes_of(output),
             [&] { kernels::write_pieces(device_, expansion, table, from, output); });
  }

  void choose_in_blocks(const kernels::Expansion& expansion, const kernels::BlockChoiceTable& table,
                        std::uint64_t key, std::uint64_t first_index,
                        DeviceSpan<Token> chosen) override {
    run_pass(device_, Stage::expand, 2 * bytes_of(chosen), [&] {
      kernels::choose_in_blocks(device_, expansion, table, key, first_index, chosen);
    });
  }

  kernels::SymbolCounts count_symbols(Tokens tokens, DeviceSpan<const kernels::SymbolCounts> table,
                                      Buffer<kernels::SymbolCounts>& scratch) override {
    return kernels::count_symbols(device_, tokens, table, scratch);
  }

  kernels::Matches survey_brackets(Tokens tokens) override {
    constexpr std::size_t kLongestSearch = 512;  // Contexts read a tile or two to cross a branch.
    kernels::Matches matches{};
    run_pass(device_, Stage::match, bytes_of(tokens), [&] {
      matches = surveyor_.survey(tokens, std::min(sizes().walk_tile, kLongestSearch));
    });
    return matches;
  }

  void select(const kernels::RuleTable& rules, const kernels::Modules& word, std::uint64_t key,
              std::uint64_t first_index, DeviceSpan<Token> tokens) override {
    run_pass(device_, Stage::expand, bytes_of(word.symbols, word.parameters, tokens),
             [&] { kernels::select_rules(device_, rules, word, key, first_index, tokens); });
  }

  void write_parameters(const kernels::RuleTable& rules, const kernels::Modules& word,
                        const kernels::Expansion& expansion,
                        DeviceSpan<const kernels::Piece> successors,
                        DeviceSpan<double> output) override {
    run_pass(device_, Stage::expand, bytes_of(expansion.tokens, word.parameters, output), [&] {
      kernels::write_parameters(device_, rules, word, expansion, successors, output);
    });
  }

  std::unique_ptr<Walker> walker(const AnyTurtleTask& task) override {
    return std::visit([this](const auto& one) { return start_turtle(device_, one); }, task);
  }

  kernels::Extent enclose(DeviceSpan<const Segment3<double>> lines,
                          DeviceSpan<const kernels::Attributes> attributes, double step,
                          Buffer<kernels::Extent>& scratch) override {
    return kernels::enclose(device_, {lines, attributes, step}, scratch);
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
    const std::size_t strokes = std::visit([](const auto& source) { return source.size(); }, batch);
    run_pass(device_, Stage::raster, strokes * sizeof(kernels::Stroke), [&] {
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

  void pack_long_strokes(const StrokeBatch& batch, const kernels::Marks& marks,
                         DeviceSpan<const std::uint64_t> offsets, std::uint64_t from,
                         DeviceSpan<kernels::Stroke> output) override {
    const auto run = [&](const auto& source) {
      kernels::pack_long_strokes(device_, source, marks, offsets, from, output);
    };
    clock().during(Stage::emit, [&] { std::visit(run, batch); });
  }

  void draw_solids(const kernels::Tubes& tubes, const kernels::DepthBuffer& depths) override {
    clock().during(Stage::raster, [&] { kernels::draw_solids(device_, tubes, depths); });
  }

  void draw_solids(DeviceSpan<const kernels::Triangle> triangles,
                   const kernels::DepthBuffer& depths) override {
    clock().during(Stage::raster, [&] { kernels::draw_solids(device_, triangles, depths); });
  }

  void resolve_solids(const kernels::DepthBuffer& depths, DeviceSpan<const Color> palette,
                      Color background, DeviceSpan<Color> pixels) override {
    clock().during(Stage::raster,
                   [&] { kernels::resolve_solids(device_, depths, palette, background, pixels); });
  }

 private:
  Device device_;
  kernels::BracketMatcher<Device> surveyor_{device_};
};

}  // namespace lsys
