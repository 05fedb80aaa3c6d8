// The values that a batch runs each system with.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lsys/derive.hpp"

namespace lsys {

inline constexpr std::size_t kMostBatchJobs = 1'000'000;

/// The values of a sweep: a list, or else `count` of them a step apart.
template <class Value>
struct Steps {
  Value first;
  Value step;
  std::size_t count;
  std::vector<Value> listed{};
  Value greatest_listed = 0;
};

/// `FIRST`, `FIRST:LAST` or `FIRST:LAST:STEP`, ends included, or several of those with commas
/// between. They throw an InputError with the cause alone. Whole numbers must rise within a range.
Steps<std::uint64_t> parse_whole_steps(std::string_view text);
Steps<double> parse_real_steps(std::string_view text);

std::uint64_t value_at(const Steps<std::uint64_t>& steps, std::size_t index);
double value_at(const Steps<double>& steps, std::size_t index);

/// The values of one job.
struct Combination {
  std::string suffix;  ///< For file names. Suffixes sort in sweep order.
  std::optional<double> iterations;
  std::optional<double> angle;
  std::optional<std::uint64_t> seed;
  std::vector<std::pair<std::string, double>> constants;
  std::optional<std::size_t> part;

  /// Throws an InputError if the system lacks one of the constants, or cannot take its value.
  void apply(System& system, Options& options) const;
};

/// Every combination, with the part changing fastest, then the seed, the angle and n, and the first
/// constant slowest.
struct Sweep {
  std::optional<Steps<double>> iterations;
  std::optional<Steps<double>> angles;
  std::optional<Steps<std::uint64_t>> seeds;
  std::optional<std::size_t> parts;  ///< Each figure is cut into that many ranges.

  std::vector<std::string> assignments;  ///< As given, until `read_assignments`.
  std::vector<std::pair<std::string, Steps<double>>> constants;

  /// Throws an InputError.
  void read_assignments();

  /// The number of combinations. A larger one than kMostBatchJobs is given as just over that, so
  /// that it cannot overflow.
  std::size_t size() const;

  Combination operator[](std::size_t index) const;
};

}  // namespace lsys
