// Refusing a job that would take hours, or overfill the disk, before it starts.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "word/growth.hpp"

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

/// How the word is derived.
struct Effort {
  bool is_stepwise;  ///< Whether every generation is derived in full, and counts as work.
  /// With contexts: the memory that each symbol of a generation takes, and the memory allowed.
  double bytes_per_symbol;
  double memory;
};

/// Why the job is absurd, naming its size, the largest n that would do, and the way out.
std::optional<std::string> why_too_large(const System& system, const Growth& growth,
                                         const Demand& demand, const Effort& effort);

/// Such as "256 MiB".
std::string format_bytes(double bytes);

}  // namespace lsys
