// The CUDA back end's passes, tile sizes and staged copies, on host threads.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <random>
#include <vector>

#include "backends/host_backend.hpp"
#include "kernels/base/cta.hpp"

namespace lsys {

class EmulatedBackend : public HostBackend {
 public:
  static constexpr bool kIsCpu = false;

  explicit EmulatedBackend(const EngineSettings& settings)
      : HostBackend(settings, kGpuShape, kIsCpu) {
    if (settings.tuning.shuffle) shuffle_.emplace(*settings.tuning.shuffle);
  }

  template <class Work>
  void for_each(std::size_t count, std::size_t weight, const Work& work) {
    std::vector<std::size_t> order;
    if (shuffle_) {
      order.resize(count);
      std::iota(order.begin(), order.end(), 0);
      std::shuffle(order.begin(), order.end(), *shuffle_);
    }
    HostBackend::for_each(count, weight, [&](std::size_t i) {
      const std::size_t item = order.empty() ? i : order[i];
      if constexpr (kernels::Cooperative<Work>) {
        work(kernels::Cta(/*runs_backward=*/shuffle_ && i % 2 == 0), item);
      } else {
        work(item);
      }
    });
  }

  template <class Value>
  void prefix_sum(kernels::DeviceSpan<Value> values) {
    if (!shuffle_ || values.size() < 3) return HostBackend::prefix_sum(values);
    // A device groups a scan as it likes: split somewhere near the middle, and join the halves.
    const std::size_t split = values.size() / 4 + 1 + (*shuffle_)() % (values.size() / 2);
    prefix_sum(values.slice(0, split));
    prefix_sum(values.slice(split, values.size() - split));
    for (std::size_t i = split; i < values.size(); ++i) {
      values[i] = values[split - 1] + values[i];
    }
  }

 private:
  std::optional<std::mt19937_64> shuffle_;
};

}  // namespace lsys
