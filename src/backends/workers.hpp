#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>

namespace lsys {

/// A limit on host threads. None starts until some work pays for it.
class Workers {
 public:
  /// 0 means the cores that it can keep busy. The most is those that it may run on.
  explicit Workers(unsigned threads);
  ~Workers();

  unsigned count() const { return count_; }

  /// The one threshold: whether this many simple elements are worth waking other threads for.
  bool pays_for(std::size_t elements) const { return count_ > 1 && elements >= 16384; }

  /// Runs `work`, whose TBB algorithms then keep to the limit.
  void run(const std::function<void()>& work);

  /// Calls `work(i)` for each i below `count`, side by side. Each call should be a large job.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& work);

  /// The same for at most `count()` calls. Each i mostly gets the thread that it had the last time.
  void for_each_thread(std::size_t count, const std::function<void(std::size_t)>& work);

  /// How many results of `in_order` can be in hand at once. It bounds their memory.
  std::size_t slots() const { return count_ == 1 ? 1 : std::min(2 * count_, 24U); }

  /// Calls `make(i, slot)` side by side, and `take(slot)` for each i in order, meanwhile.
  void in_order(std::size_t count, const std::function<void(std::size_t, std::size_t)>& make,
                const std::function<void(std::size_t)>& take);

 private:
  struct Arena;
  unsigned count_;
  std::once_flag started_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace lsys
