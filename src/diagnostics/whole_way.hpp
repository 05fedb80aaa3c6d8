#pragma once

#include "diagnostics/stage_benchmark.hpp"

namespace lsys {

/// Fills in `total` and `store_limit`, which are timed by turns, into the same memory. `found` has
/// its counts already.
void time_whole_way(const System& system, const Options& options, Precision precision,
                    unsigned runs, Measurement& found);

}  // namespace lsys
