#pragma once

#include <vector>

#include "backends/cuda/runtime.hpp"
#include "backends/stage_clock.hpp"

namespace lsys {

/// Times stages with events, so that the host need not wait between them.
class CudaClock final : public StageClock {
 public:
  CudaClock(CudaStream stream, bool enabled) : stream_(stream), enabled_(enabled) {}

 private:
  struct Mark {
    CudaEvent event;
    Stage ended;
  };

  void mark(Stage ended) override {
    if (!enabled_) return;
    marks_.push_back({CudaEvent(stream_, /*is_timed=*/true), ended});
    if (marks_.size() >= 16384) settle();
  }

  void forget() override { marks_.clear(); }

  void settle() override {
    if (marks_.empty()) return;
    marks_.back().event.wait();
    for (std::size_t i = 1; i < marks_.size(); ++i)
      charge(marks_[i].ended, marks_[i].event.seconds_since(marks_[i - 1].event));
    marks_.erase(marks_.begin(), marks_.end() - 1);
  }

  CudaStream stream_;
  bool enabled_;
  std::vector<Mark> marks_;
};

}  // namespace lsys
