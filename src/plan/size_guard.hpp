// Refusing a job that would take hours, or overfill the disk: before it starts, or as soon as a
// better estimate shows it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "plan/plan.hpp"

namespace lsys {

/// What a job takes from the word.
struct Demand {
  bool segments = false;  ///< Whether it produces every segment.
  bool polygons = false;  ///< The same for polygons.
  /// It derives no more than this many symbols of each generation.
  double most_symbols = std::numeric_limits<double>::infinity();

  // What it writes to a disk, if `free_bytes` is set.
  double bytes_per_segment = 0;
  double bytes_per_polygon = 0;
  double bytes_per_text_byte = 0;
  std::optional<std::uint64_t> free_bytes{};

  bool operator==(const Demand&) const = default;
};

/// With `--force`, it refuses nothing.
class SizeGuard {
 public:
  /// The grammar and the growth must outlive it.
  SizeGuard(const Grammar& grammar, const Growth& growth, const Plan& plan, const Options& options);

  /// Why the job is too large, naming its size, the largest n that would do, and the way out.
  std::optional<std::string> refusal(const Demand& demand) const;

  /// For a job that needs all segments only for want of a graph. Given the largest n that would do
  /// without one, it returns the largest that would do with one.
  std::function<std::uint32_t(std::uint32_t)> look_further;

  /// Says that the turtle draws no more than this, whatever the word holds.
  void cap_segments(double log_segments) {
    log_most_drawn_ = std::min(log_most_drawn_, log_segments);
  }

  /// Says that one branch has so many turns, among which `$` or tropism allow no shortcut.
  void note_steered_turns(double log_turns) {
    log_steered_share_ = log_turns - growth_.last().symbols;
  }

  /// Says that a word with contexts may take this much memory, if that is more than the budget.
  void allow_memory(std::size_t bytes) { memory_ = std::max(memory_, bytes); }

  double log_segments() const { return std::min(growth_.last().segments, log_most_drawn_); }

  // Each of these checks throws an InputError.

  void check(const Demand& demand) const;
  /// Makes all earlier checks again, for a growth that has been estimated anew. The job has
  /// rewritten `work` symbols by now.
  void review(double work) const;
  /// Checks a job that produces every segment, and the polygons if it says so or has bytes for
  /// them, unless there can be none.
  void check_drawing(Demand demand = {}) const;
  /// Checks a job that produces only the segments in and around a view.
  void check_crop(double log_segments) const;
  /// Checks that exact counts by generations will not have too many digits.
  void check_digits() const;
  /// Checks the length of the rules times n, since even an estimate goes through every rule once a
  /// generation.
  static void check_rule_lengths(const Grammar& grammar, const Options& options);

 private:
  std::optional<std::string> refusal(const Demand& demand, bool looks_further) const;

  const Grammar& grammar_;
  const Growth& growth_;
  bool is_stepwise_;
  bool is_excerpt_;
  std::size_t memory_;
  bool is_forced_;
  std::uint64_t plants_;
  double log_most_drawn_ = std::numeric_limits<double>::infinity();
  double log_steered_share_ = -std::numeric_limits<double>::infinity();  // Of the symbols.
  mutable std::vector<Demand> granted_;
};

/// Such as "256 MiB".
std::string format_bytes(double bytes);

}  // namespace lsys
