#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

#include "backends/engine.hpp"
#include "kernels/base/tiles.hpp"

namespace lsys {

// A CPU wants tiles that amortise a task, and chunks that stay in its last cache.
inline constexpr kernels::TileSizes kCpuSizes{512, 32768, 8192, 4096, 1 << 20, 1 << 20};
// A GPU wants neighbouring threads on neighbouring bytes, and chunks that amortise a launch.
inline constexpr kernels::TileSizes kGpuSizes{4, 4, 32, 1, 1 << 22, 1 << 22};

/// What all back ends do alike. kernels/base/tiles.hpp says what else each must supply.
class BackendBase {
 public:
  BackendBase(const EngineSettings& settings, kernels::TileSizes preferred)
      : sizes_(settings.tuning.sizes.value_or(preferred)), stop_(settings.tuning.stop) {
    // At worst a symbol takes 170 bytes of scratch space and a segment 176, counting its staged
    // copy. That leaves over half the budget for pending symbols, open branches and the canvas.
    const auto fit = [&](std::size_t& chunk, std::size_t share) {
      chunk = std::max<std::size_t>(std::min(chunk, settings.memory / share) / settings.bulk, 1);
    };
    fit(sizes_.chunk_symbols, 768);
    fit(sizes_.chunk_segments, 512);
  }

  const kernels::TileSizes& sizes() const { return sizes_; }

 protected:
  void check_stop() const {
    if (stop_ && stop_()) throw Stopped();
  }

 private:
  kernels::TileSizes sizes_;
  std::function<bool()> stop_;
};

}  // namespace lsys
