#pragma once

#include "lsys/derive.hpp"

namespace lsys::cli {

/// Draws a bar with the rate and the time left on standard error, once a job has run for a moment.
/// Empty if `quiet`, or if standard error is no terminal.
ProgressSink progress_bar(bool quiet);

}  // namespace lsys::cli
