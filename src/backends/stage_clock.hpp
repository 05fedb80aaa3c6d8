// Where the time of a job goes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <utility>

namespace lsys {

enum class Stage { other, expand, match, scan, emit, thin, raster, draw, transfer, write };

inline constexpr std::array<std::string_view, 10> kStageNames{
    "other", "expand", "match", "scan", "emit", "thin", "raster", "draw", "transfer", "write"};

/// Seconds, by Stage.
using StageTimes = std::array<double, kStageNames.size()>;

struct StageLoad {
  double bytes = 0;      ///< Read and written, but for the small tables.
  std::size_t peak = 0;  ///< The most working memory in use after one of its passes.
  double tokens = 0;  ///< That it wrote, matched or walked. One may stand for a whole cached block.
};

using StageLoads = std::array<StageLoad, kStageNames.size()>;

/// Charges each moment to exactly one stage.
class StageClock {
 public:
  virtual ~StageClock() = default;

  /// Runs `work` as `stage`, apart from any stages that it runs in turn.
  template <class Work>
  void during(Stage stage, const Work& work) {
    const Stage outer = std::exchange(current_, stage);
    mark(outer);
    work();
    mark(std::exchange(current_, outer));
  }

  void note(Stage stage, double bytes, std::size_t memory_in_use) {
    StageLoad& load = loads_[static_cast<std::size_t>(stage)];
    load.bytes += bytes;
    load.peak = std::max(load.peak, memory_in_use);
  }

  void count_tokens(Stage stage, std::size_t tokens) {
    loads_[static_cast<std::size_t>(stage)].tokens += static_cast<double>(tokens);
  }

  const StageLoads& loads() const { return loads_; }

  /// Forgets the times so far, and any stage that an exception left running.
  void restart() {
    forget();
    mark(std::exchange(current_, Stage::other));
    times_ = {};
  }

  StageTimes times() {
    settle();
    return times_;
  }

 protected:
  void charge(Stage stage, double seconds) { times_[static_cast<std::size_t>(stage)] += seconds; }

 private:
  /// The time since the last mark belongs to `ended`.
  virtual void mark(Stage ended) = 0;
  /// Charges whatever `mark` has put off.
  virtual void settle() {}
  /// Drops whatever `mark` has put off.
  virtual void forget() {}

  Stage current_ = Stage::other;
  StageTimes times_{};
  StageLoads loads_{};
};

}  // namespace lsys
