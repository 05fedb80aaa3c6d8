#pragma once

#include <vector>

#include "backends/cuda/runtime.hpp"
#include "backends/stage_clock.hpp"

namespace lsys {

/// Times stages with events, so that the host need not wait between them.
class CudaClock final : public StageClock {
 public:
  CudaClock(cudaStream_t stream, bool enabled) : stream_(stream), enabled_(enabled) {}

 private:
  struct Mark {
    CudaEvent event;
    Stage ended;
  };

  void mark(Stage ended) override {
    if (!enabled_) return;
    marks_.push_back({record_event(stream_, cudaEventDefault), ended});
    if (marks_.size() >= 16384) settle();
  }

  void forget() override { marks_.clear(); }

  void settle() override {
    if (marks_.empty()) return;
    wait_for(marks_.back().event, "wait for an event");
    for (std::size_t i = 1; i < marks_.size(); ++i) {
      float milliseconds = 0;
      check_cuda(
          cudaEventElapsedTime(&milliseconds, marks_[i - 1].event.get(), marks_[i].event.get()),
          "read an event");
      charge(marks_[i].ended, milliseconds / 1000.0);
    }
    marks_.erase(marks_.begin(), marks_.end() - 1);
  }

  cudaStream_t stream_;
  bool enabled_;
  std::vector<Mark> marks_;
};

}  // namespace lsys
