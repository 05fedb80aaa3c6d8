#pragma once

#include "lsys/derive.hpp"

namespace lsys::cli {

/// `lsys bench --calibrate`: races the GPU against the CPU, prints the outcome, and stores it.
int run_calibration(const Options& options, unsigned runs, bool as_json);

}  // namespace lsys::cli
