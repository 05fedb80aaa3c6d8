#include "backends/workers.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "backends/cores.hpp"

namespace lsys {
struct Workers::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Workers::Workers(unsigned threads)
    : count_(threads == 0 ? usable_cores() : std::min(threads, allowed_cores())) {}

Workers::~Workers() = default;

void Workers::run(const std::function<void()>& work) {
  std::call_once(started_, [&] { arena_ = std::make_unique<Arena>(static_cast<int>(count_)); });
  arena_->execute(work);
}

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (count_ > 1 && count > 1) {
    run([&] { tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner()); });
  } else {
    for (std::size_t i = 0; i < count; ++i) work(i);
  }
}

void Workers::for_each_thread(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (count <= 1) return for_each(count, work);
  run([&] {
    tbb::parallel_for(
        std::size_t{0}, std::size_t{count_},
        [&](std::size_t i) {
          if (i < count) work(i);
        },
        tbb::static_partitioner());
  });
}

void Workers::in_order(std::size_t count, const std::function<void(std::size_t, std::size_t)>& make,
                       const std::function<void(std::size_t)>& take) {
  if (count_ == 1 || count == 1) {
    for (std::size_t i = 0; i < count; ++i) {
      make(i, 0);
      take(0);
    }
    return;
  }
  using tbb::filter_mode;
  std::size_t next = 0;
  const auto number = [&](tbb::flow_control& flow) {
    if (next == count) flow.stop();
    return next++;
  };
  const auto make_one = [&](std::size_t i) {
    make(i, i % slots());
    return i % slots();
  };
  run([&] {
    tbb::parallel_pipeline(
        slots(), tbb::make_filter<void, std::size_t>(filter_mode::serial_in_order, number) &
                     tbb::make_filter<std::size_t, std::size_t>(filter_mode::parallel, make_one) &
                     tbb::make_filter<std::size_t, void>(filter_mode::serial_in_order, take));
  });
}

}  // namespace lsys
