// The CUDA back end's passes, tile sizes and staged copies, on host threads.
#include <algorithm>
#include <numeric>
#include <optional>
#include <random>
#include <vector>

#include "backends/host_backend.hpp"
#include "backends/pipeline.hpp"

namespace lsys {
namespace {

class EmulatedBackend : public HostBackend {
 public:
  static constexpr bool kIsCpu = false;

  explicit EmulatedBackend(const EngineSettings& settings)
      : HostBackend(settings, kGpuSizes, kIsCpu) {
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
    HostBackend::for_each(count, weight,
                          [&](std::size_t i) { work(order.empty() ? i : order[i]); });
  }

  template <class Value, class Combine>
  void inclusive_scan(kernels::DeviceSpan<Value> values, Combine combine) {
    if (!shuffle_ || values.size() < 3) return HostBackend::inclusive_scan(values, combine);
    // A device groups a scan as it likes: split somewhere near the middle, and join the halves.
    const std::size_t split = values.size() / 4 + 1 + (*shuffle_)() % (values.size() / 2);
    inclusive_scan(values.slice(0, split), combine);
    inclusive_scan(values.slice(split, values.size() - split), combine);
    for (std::size_t i = split; i < values.size(); ++i) {
      values[i] = combine(values[split - 1], values[i]);
    }
  }

 private:
  std::optional<std::mt19937_64> shuffle_;
};

}  // namespace

std::unique_ptr<Engine> make_emulated_engine(const EngineSettings& settings) {
  return std::make_unique<Pipeline<EmulatedBackend>>(settings);
}

}  // namespace lsys
