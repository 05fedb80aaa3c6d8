#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

namespace lsys {

/// The seconds of some runs.
struct Timing {
  double median;
  double least;
  double most;

  /// `seconds` must hold at least one run.
  static Timing of(std::vector<double> seconds) {
    std::sort(seconds.begin(), seconds.end());
    return {(seconds[(seconds.size() - 1) / 2] + seconds[seconds.size() / 2]) / 2, seconds.front(),
            seconds.back()};
  }

  bool overlaps(const Timing& other) const { return least <= other.most && other.least <= most; }
};

/// How long `work` takes, by the host's clock.
template <class Work>
double seconds_of(const Work& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

}  // namespace lsys
