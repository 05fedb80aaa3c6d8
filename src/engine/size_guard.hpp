// Refusing a job that would take hours, or overfill the disk, before it starts.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "grammar/grammar.hpp"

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

/// Why the job is absurd, naming its size, the largest n that would do, and --force.
/// With `stepwise`, every generation is derived in full, and counts as work.
std::optional<std::string> absurdity(const Grammar& grammar, const Demand& demand, bool stepwise);

/// Such as "256 MiB".
std::string format_bytes(double bytes);

}  // namespace lsys
