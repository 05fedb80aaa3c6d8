// A forest for each thread of a CPU. Threads that shared one would spend most of their time on
// passing its cache lines to and fro.
#pragma once

#include <deque>

#include "backends/workers.hpp"
#include "geometry/tree/forest.hpp"

namespace lsys {

class Grove {
 public:
  /// The engine and the grammar must outlive it.
  Grove(Engine& engine, const Grammar& grammar, TreeContent content)
      : engine_(engine), grammar_(grammar), content_(content) {
    make_ready(1);
  }

  /// How many forests it may have. On a GPU that is one.
  std::size_t size() const { return size_; }

  /// Makes that many forests, which all reach the memory of the grove's engine. It starts with one.
  void make_ready(std::size_t count) {
    const EngineSettings& all = engine_.settings();
    while (plots_.size() < count) {
      Plot& plot = plots_.emplace_back();
      if (size_ > 1)
        plot.engine = make_cpu_engine(
            {all.memory / size_, plot.workers, all.tuning, all.bulk, /*reserves=*/false, all.poll});
      plot.forest =
          std::make_unique<Forest>(size_ > 1 ? *plot.engine : engine_, grammar_, content_);
    }
  }

  Forest& operator[](std::size_t index) { return *plots_[index].forest; }

  /// Calls `work(i)` for the first `count` forests, side by side.
  void for_each(Stage stage, std::size_t count, const std::function<void(std::size_t)>& work) {
    engine_.clock().during(stage, [&] { engine_.workers().for_each_thread(count, work); });
  }

 private:
  static constexpr std::size_t kLeastMemory = 32 << 20;

  struct Plot {
    Workers workers{1};
    std::unique_ptr<Engine> engine;
    std::unique_ptr<Forest> forest;
  };

  Engine& engine_;
  const Grammar& grammar_;
  TreeContent content_;
  std::size_t size_ = engine_.memory().is_shared()
                          ? std::clamp<std::size_t>(engine_.memory().budget() / kLeastMemory, 1,
                                                    engine_.workers().count())
                          : 1;
  std::deque<Plot> plots_;
};

}  // namespace lsys
