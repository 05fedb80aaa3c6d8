#pragma once

#include <span>

#include "backends/engine.hpp"
#include "diagnostics/stage_benchmark.hpp"

namespace lsys {

/// The times of the stages in each of some runs of one job, and the work of one run.
struct StageRuns {
  std::vector<StageTimes> times{};
  StageLoads loads{};

  void add(Engine& engine);
  /// `whole` has the job's counts.
  std::vector<StageFigures> figures(std::span<const Stage> stages, const Measurement& whole) const;
};

// Each of these times a job by turns with its yardstick, which moves as many bytes. `found` has its
// counts already.

/// Fills in `total`, the `stages` of the same runs, `store_limit`, and for CUDA `pinned_copy`.
void time_to_host(const System& system, const Options& options, Precision precision, unsigned runs,
                  Measurement& found);

/// Fills in `on_card` and `card_limit`. The back end must be CUDA.
void time_on_card(const System& system, const Options& options, Precision precision, unsigned runs,
                  Measurement& found);

}  // namespace lsys
