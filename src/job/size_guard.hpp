// Refusing a job that would take hours, or overfill the disk, before it starts.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "job/plan.hpp"

namespace lsys {

/// What a job takes from the word.
struct Demand {
  bool segments = false;  ///< Whether it produces every segment.
  /// It derives no more than this many symbols of each generation.
  double most_symbols = std::numeric_limits<double>::infinity();

  // What it writes to a disk, if `free_bytes` is set.
  double bytes_per_segment = 0;
  double bytes_per_text_byte = 0;
  std::optional<std::uint64_t> free_bytes{};
};

/// With `--force`, it refuses nothing.
class SizeGuard {
 public:
  /// The grammar and the growth must outlive it.
  SizeGuard(const Grammar& grammar, const Growth& growth, const Plan& plan, const Options& options);

  /// Why the job is too large, naming its size, the largest n that would do, and the way out.
  std::optional<std::string> refusal(const Demand& demand) const;

  // These throw an InputError.

  void check(const Demand& demand) const;
  /// For a job that produces every segment, unless there can be none.
  void check_drawing(Demand demand = {}) const;
  /// For a job that produces only the segments in and around a view.
  void check_crop(double log_segments) const;
  /// For exact counts by generations.
  void check_digits() const;
  /// Even estimating a word goes through every rule once a generation.
  static void check_rule_lengths(const Grammar& grammar, const Options& options);

 private:
  const Grammar& grammar_;
  const Growth& growth_;
  bool is_stepwise_;
  std::size_t memory_;
  bool is_forced_;
};

/// Such as "256 MiB".
std::string format_bytes(double bytes);

}  // namespace lsys
