#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lsys/error.hpp"
#include "lsys/system.hpp"

namespace lsys {

enum class Backend {
  automatic,  ///< CUDA where it works and the job pays for its start-up, else the CPU.
  cuda,
  cpu,
  emulated,  ///< The GPU's passes and tile sizes, on host threads.
};

enum class Method {
  automatic,  ///< Cached blocks and level of detail, wherever the grammar allows.
  scan,       ///< Derive every symbol and draw every segment.
};

/// Where coordinates count from.
enum class Origin {
  world,
  start,  ///< The start of the first segment that is handed over or written.
};

/// How far one pass over the word has come. The total of a stochastic system is an estimate.
struct Progress {
  std::string_view activity;  ///< Such as "measuring". A literal.
  std::string_view unit;
  double done;
  double total;
};

using ProgressSink = std::function<void(const Progress&)>;

/// Symbols or segments `from` up to but not including `to`, counted from 0, in decimal digits.
/// An empty string means that end of the word.
struct Range {
  std::string from{};
  std::string to{};
};

/// Plants of one system, one after another in one figure. Each is just the plant that its seed and
/// its constants give alone. Several have segments, polygons and pictures, but no word.
struct Population {
  std::uint64_t count = 1;             ///< Their seeds count up from Options::seed.
  std::vector<std::uint64_t> seeds{};  ///< Unless empty, they take the place of those.
  /// Constants, "--angle", "--camera" or "--sun", each with what to draw it from, such as
  /// "rand(20, 45)". The last two take two expressions, with a comma between.
  std::vector<std::pair<std::string, std::string>> drawn{};
  /// The sides along x and z of the rectangle that they stand in. Unset, all stand at the origin.
  std::optional<std::array<double, 2>> scatter{};

  std::uint64_t size() const { return seeds.empty() ? count : seeds.size(); }
  bool is_one_plant() const { return size() == 1 && !scatter; }
};

/// How to run. Of these, only `seed` and `population` change the word.
struct Options {
  std::uint64_t seed = 0;
  Backend backend = Backend::automatic;
  Method method = Method::automatic;
  unsigned threads = 0;                       ///< 0 means all cores.
  std::size_t memory = std::size_t{1} << 30;  ///< Bytes of working memory, at least 1 MiB.
  bool force = false;                         ///< Lifts the guard against absurd sizes.
  WarningSink warn{};
  // These two callbacks may run on any thread. An exception from either ends the call, and reaches
  // its caller.
  ProgressSink progress{};
  std::function<void()> poll{};  ///< Called between steps, which mostly take milliseconds.
  /// The segments to hand over, write or draw. A polygon goes with the segment after it, or with
  /// the last; a figure without segments counts its polygons. A picture is framed as the whole
  /// figure is.
  Range segments{};
  /// While `memory` has its default, work on a GPU may take more where the card has it free, with
  /// the same results. This forbids that, as any other `memory` does.
  bool keeps_to_memory = false;
  /// Of segments, polygons and meshes. An output is refused if its numbers are too coarse for its
  /// distance from the origin.
  Origin origin = Origin::world;
  Population population{};

  std::uint64_t seed_of(std::uint64_t plant) const {
    return population.seeds.empty() ? seed + plant : population.seeds[plant];
  }
};

/// The box around all segments and polygons, in world units. Each corner holds one number per axis.
struct Bounds {
  std::vector<double> min{};
  std::vector<double> max{};
};

/// Counts are exact and in decimal digits, since they outgrow every integer type.
struct Info {
  std::string symbols{};
  std::string segments{};
  std::string max_depth{};         ///< The deepest nesting of brackets.
  std::optional<Bounds> bounds{};  ///< Unset if nothing is drawn, or for the reason in `note`.
  std::string note{};              ///< Says why the bounds are missing or approximate, if so.
  std::string route{};             ///< How the word and the figure are made, for people to read.
};

/// Sizes and bounds. Immediate at any depth for a deterministic system with balanced successors.
Info measure(const System& system, const Options& options = {});

/// Where a segment lies, in decimal digits, since a double may have too few.
struct Location {
  std::string segment{};             ///< Its number, from 0.
  std::vector<std::string> start{};  ///< One number per axis, in world units.
  std::vector<std::string> end{};
};

/// `segment` is a whole number from 0, or a share of the figure's segments such as "37.5%". For a
/// system with a graph it is immediate at any depth, and right to 10^-9 of the segment's length.
Location locate(const System& system, const std::string& segment, const Options& options = {});

/// Hands over the word in order, as UTF-8. A piece is valid during the call only, and may end
/// inside a character.
void stream_word(const System& system, const std::function<void(std::string_view)>& sink,
                 const Options& options = {}, const Range& range = {});

/// As `stream_word`, for the word that the turtle reads: the one after the homomorphism.
void stream_interpreted_word(const System& system,
                             const std::function<void(std::string_view)>& sink,
                             const Options& options = {}, const Range& range = {});

/// A line in world units, with y up.
template <class Real>
struct alignas(16) Segment {
  Real x0, y0, x1, y1;
};

template <class Real>
struct Segment3 {
  Real x0, y0, z0, x1, y1, z1;
};

/// Hands over one segment per drawing symbol, in word order. A chunk is valid during the call only.
/// `Line` is a Segment or a Segment3, of float or double. A Segment drops z.
template <class Line>
void stream_segments(const System& system, const std::function<void(std::span<const Line>)>& sink,
                     const Options& options = {});

/// Writes the segments of `stream_segments` straight into one array. `room` is given the number of
/// segments, and returns the array. It is called again if the GPU fails and the CPU takes over.
template <class Line>
void fill_segments(const System& system, const std::function<Line*(std::uint64_t)>& room,
                   const Options& options = {});

/// 3 if the turtle can leave the plane or the plants are scattered, and else 2.
int dimensions(const System& system, const Options& options);
int dimensions(const System& system);

/// The bytes that the process can still take, within the limits of its container.
double free_memory();

}  // namespace lsys
