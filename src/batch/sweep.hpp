// The values that a batch runs each system with.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "lsys/derive.hpp"

namespace lsys {

inline constexpr std::size_t kMostBatchJobs = 1'000'000;

template <class Value>
struct Steps {
  Value first;
  Value step;
  std::size_t count;
};

/// `FIRST`, `FIRST:LAST` or `FIRST:LAST:STEP`, ends included. They throw an InputError with the
/// cause alone. Whole numbers must rise; angles may fall.
Steps<std::uint64_t> parse_whole_steps(std::string_view text);
Steps<double> parse_angle_steps(std::string_view text);

/// Every combination, with the seed changing fastest and n slowest.
struct Sweep {
  std::optional<Steps<std::uint64_t>> iterations;
  std::optional<Steps<double>> angles;
  std::optional<Steps<std::uint64_t>> seeds;

  std::size_t size() const;

  /// Sets combination `index`. Returns its suffix for file names; suffixes sort in sweep order.
  std::string apply(std::size_t index, System& system, Options& options) const;
};

}  // namespace lsys
