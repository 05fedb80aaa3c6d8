// Measuring from what size the GPU wins, for `lsys bench --calibrate`.
#pragma once

#include <span>
#include <vector>

#include "lsys/derive.hpp"
#include "plan/calibration.hpp"

namespace lsys {

/// One whole job on each back end, by the host's clock, with CUDA already started.
struct Race {
  double symbols;
  double cpu_seconds;
  double gpu_seconds;
};

/// A system of that kind at growing sizes, until one back end takes about half a second. Each time
/// is the least of `runs`.
std::vector<Race> run_races(JobKind kind, const Options& options, unsigned runs);

/// The first size from which the GPU wins every race, without `start_seconds` and with them. If the
/// last gain does not yet pay for the start, and times go `by_size`, the gain is taken to grow with
/// it.
BreakEven break_even(std::span<const Race> races, double start_seconds, bool by_size);

}  // namespace lsys
