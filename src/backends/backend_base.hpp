#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

#include "backends/engine.hpp"
#include "kernels/base/tiles.hpp"

namespace lsys {

struct BackendShape {
  kernels::TileSizes sizes;
  // How much of the budget there must be for each symbol and each segment of a chunk. At worst a
  // symbol takes 150 bytes of scratch space, and a segment 176 for an export and 60 for a picture.
  // The rest is for pending symbols, open branches and the canvas.
  std::size_t bytes_per_symbol;
  std::size_t bytes_per_segment;
};

// A CPU wants tiles that amortise a task, and chunks that stay in its last cache.
inline constexpr BackendShape kCpuShape{{512, 32768, 8192, 4096, 1 << 20, 1 << 20}, 768, 512};
// A GPU wants neighbouring threads on neighbouring bytes. It has a thread for each segment but only
// for each tile of symbols, so those get most of the budget.
inline constexpr BackendShape kGpuShape{{8, 16, 32, 1, 1 << 24, 1 << 22, 1 << 26}, 384, 1024};

/// What all back ends do alike. kernels/base/tiles.hpp says what else each must supply.
class BackendBase {
 public:
  BackendBase(const EngineSettings& settings, const BackendShape& shape)
      : sizes_(settings.tuning.sizes.value_or(shape.sizes)), poll_(settings.poll) {
    const auto fit = [&](std::size_t& chunk, std::size_t share) {
      chunk = std::max<std::size_t>(std::min(chunk, settings.memory / share) / settings.bulk, 1);
    };
    fit(sizes_.chunk_symbols, shape.bytes_per_symbol);
    fit(sizes_.chunk_segments, shape.bytes_per_segment);
  }

  const kernels::TileSizes& sizes() const { return sizes_; }

  const std::function<void()>& poller() const { return poll_; }

 protected:
  void poll() const {
    if (poll_) poll_();
  }

 private:
  kernels::TileSizes sizes_;
  std::function<void()> poll_;
};

}  // namespace lsys
