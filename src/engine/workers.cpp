#include "engine/workers.hpp"

#include <sched.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <thread>

namespace lsys {
namespace {

// TBB can tell too, but asking starts it up, which costs small jobs a millisecond.
unsigned usable_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(std::thread::hardware_concurrency(), 1U);
}

}  // namespace

struct Workers::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Workers::Workers(unsigned threads)
    : count_(threads == 0 ? usable_cores() : std::min(threads, usable_cores())) {}

Workers::~Workers() = default;

void Workers::run(const std::function<void()>& work) {
  if (!arena_) arena_ = std::make_unique<Arena>(static_cast<int>(count_));
  arena_->execute(work);
}

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (count_ > 1 && count > 1) {
    run([&] { tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner()); });
  } else {
    for (std::size_t i = 0; i < count; ++i) work(i);
  }
}

}  // namespace lsys
