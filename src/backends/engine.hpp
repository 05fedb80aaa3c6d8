// The one seam between the back ends and everything else: the passes of kernels/, as virtual calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "backends/stage_clock.hpp"
#include "backends/workers.hpp"
#include "job/progress.hpp"
#include "kernels/draw/raster.hpp"
#include "kernels/draw/solids.hpp"
#include "kernels/draw/thin.hpp"
#include "kernels/rewrite/choose.hpp"
#include "kernels/rewrite/choose_in_blocks.hpp"
#include "kernels/rewrite/count.hpp"
#include "kernels/rewrite/expand.hpp"
#include "kernels/rewrite/rule_matcher.hpp"
#include "kernels/turtle/emit.hpp"
#include "kernels/turtle/measure_bounds.hpp"

namespace lsys {

using kernels::Box;
using kernels::Buffer;
using kernels::DeviceSpan;
using kernels::Token;

/// Settings for tests, benchmarks and the viewer. None changes the word.
struct Tuning {
  std::optional<kernels::TileSizes> sizes{};
  /// Seeds the emulated back end's shuffling of work items and scan groups.
  std::optional<std::uint64_t> shuffle{};
  std::size_t block_symbols = 16384;  ///< The longest cached block: it should stay in cache.
  bool timed = false;                 ///< Whether the times of stages are wanted.
  std::function<bool()> stop{};       ///< Asked before each pass, which throws Stopped if so.
  ProgressSink progress{};
  std::optional<int> device{};  ///< Which GPU, modulo their number.
};

class Stopped : public std::exception {};

struct EngineSettings {
  std::size_t memory;
  Workers& workers;
  Tuning tuning;
  std::size_t bulk =
      1;  ///< How many times the scratch space of a plain plane figure the job takes.
};

/// Where the emit pass writes: `open` gives device arrays, and `close` follows their filling.
template <class Line>
class SegmentTarget {
 public:
  virtual ~SegmentTarget() = default;
  /// Which of the next `count` segments of the figure to emit.
  virtual kernels::Interval select(std::uint64_t count) { return {0, count}; }
  virtual bool wants_attributes() const { return false; }
  virtual kernels::SegmentArrays<Line> open(std::size_t count) = 0;
  virtual void close() = 0;
};

template <class Motion, class Line>
struct TurtleTask {
  Motion motion;
  typename Motion::Transform origin;
  DeviceSpan<const kernels::Block<Motion>> blocks;
  kernels::BlockGeometry<Motion, kernels::RealOf<Line>> geometry;
  SegmentTarget<Line>* target;
  bool has_single_symbols;  ///< Whether each token stands for exactly one symbol, and none cuts.
};

using AnyTurtleTask = std::variant<
    TurtleTask<kernels::Plane, Segment<float>>, TurtleTask<kernels::Plane, Segment<double>>,
    TurtleTask<kernels::Space, Segment<float>>, TurtleTask<kernels::Space, Segment<double>>,
    TurtleTask<kernels::Space, Segment3<float>>, TurtleTask<kernels::Space, Segment3<double>>>;

/// Walks the chunks of one word, in order.
class Walker {
 public:
  virtual ~Walker() = default;
  virtual void walk(const kernels::Modules& chunk) = 0;
};

using StrokeBatch = std::variant<kernels::ProjectedSegments, kernels::InstancedStrokes>;

/// Each pass's contract is in its file in kernels/. An engine serves one thread at a time.
class Engine {
 public:
  using Tokens = DeviceSpan<const Token>;

  virtual ~Engine() = default;

  virtual kernels::Memory& memory() = 0;
  virtual const kernels::TileSizes& sizes() const = 0;
  virtual StageClock& clock() = 0;

  virtual void choose(Tokens symbols, kernels::ChoiceTable table, std::uint64_t key,
                      std::uint64_t first_index, DeviceSpan<Token> tokens) = 0;
  virtual kernels::Expansion measure(Tokens tokens, DeviceSpan<const kernels::Piece> pieces,
                                     Buffer<std::uint64_t>& scratch) = 0;
  virtual void write(const kernels::Expansion& expansion, kernels::PieceTable<Token> table,
                     std::uint64_t from, DeviceSpan<Token> output) = 0;
  virtual void write(const kernels::Expansion& expansion, kernels::PieceTable<char> table,
                     std::uint64_t from, DeviceSpan<char> output) = 0;
  virtual void choose_in_blocks(const kernels::Expansion& expansion,
                                const kernels::BlockChoiceTable& table, std::uint64_t key,
                                std::uint64_t first_index, DeviceSpan<Token> chosen) = 0;
  virtual kernels::SymbolCounts count_symbols(Tokens tokens,
                                              DeviceSpan<const kernels::SymbolCounts> table,
                                              Buffer<kernels::SymbolCounts>& scratch) = 0;
  /// For contexts. The result lasts until the next call.
  virtual kernels::Matches survey_brackets(Tokens tokens) = 0;
  virtual void select(const kernels::RuleTable& rules, const kernels::Modules& word,
                      std::uint64_t key, std::uint64_t first_index, DeviceSpan<Token> tokens) = 0;
  virtual void write_parameters(const kernels::RuleTable& rules, const kernels::Modules& word,
                                const kernels::Expansion& expansion,
                                DeviceSpan<const kernels::Piece> successors,
                                DeviceSpan<double> output) = 0;

  virtual std::unique_ptr<Walker> walker(const AnyTurtleTask& task) = 0;
  virtual kernels::Extent enclose(DeviceSpan<const Segment3<double>> lines,
                                  DeviceSpan<const kernels::Attributes> attributes, double step,
                                  Buffer<kernels::Extent>& scratch) = 0;
  virtual Box enclose(DeviceSpan<const Segment<double>> lines, Buffer<Box>& scratch) = 0;

  virtual void thin(const kernels::InstancedStrokes& source, const kernels::ThinGrid& grid,
                    kernels::ThinScratch& scratch, Buffer<kernels::Stroke>& kept) = 0;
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

  virtual void draw_solids(const kernels::Tubes& tubes, const kernels::DepthBuffer& depths) = 0;
  virtual void draw_solids(DeviceSpan<const kernels::Triangle> triangles,
                           const kernels::DepthBuffer& depths) = 0;
  virtual void resolve_solids(const kernels::DepthBuffer& depths, DeviceSpan<const Color> palette,
                              Color background, DeviceSpan<Color> pixels) = 0;
};

/// As `--backend` spells it.
inline std::string_view backend_name(Backend backend) {
  constexpr std::array<std::string_view, 4> kNames{"auto", "cuda", "cpu", "emulated"};
  return kNames.at(static_cast<std::size_t>(backend));
}

struct CudaStatus {
  bool usable;
  std::string description;  ///< The device, or why there is none.
};

/// Starts the CUDA runtime, which takes a while where there is a driver.
CudaStatus cuda_status();

std::unique_ptr<Engine> make_cpu_engine(const EngineSettings& settings);
std::unique_ptr<Engine> make_emulated_engine(const EngineSettings& settings);
std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& settings);

}  // namespace lsys
