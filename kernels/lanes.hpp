// Work on several elements in step. A CPU fills its vectors that way, and decodes an instruction
// once for all of them. On a GPU the warp does that, and each thread has a single lane.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/tiles.hpp"

namespace lsys::kernels {

template <class Backend>
inline constexpr std::size_t kLanesOf = Backend::kIsCpu ? 16 : 1;

template <std::size_t kLanes>
struct Numbers {
  std::array<double, kLanes> lanes;

  Numbers() = default;
  LSYS_HOST_DEVICE explicit Numbers(double each) {
    for (std::size_t i = 0; i < kLanes; ++i) lanes[i] = each;
  }
};

template <class Operation>
LSYS_HOST_DEVICE inline double by_lane(double a, double b, const Operation& operation) {
  return operation(a, b);
}

template <std::size_t kLanes, class Operation>
LSYS_HOST_DEVICE inline Numbers<kLanes> by_lane(const Numbers<kLanes>& a, const Numbers<kLanes>& b,
                                                const Operation& operation) {
  Numbers<kLanes> result;
  for (std::size_t i = 0; i < kLanes; ++i) result.lanes[i] = operation(a.lanes[i], b.lanes[i]);
  return result;
}

/// A bit for each lane.
using LaneSet = std::uint32_t;

template <std::size_t kLanes, class Test>
LSYS_DEVICE inline LaneSet lanes_where(const Numbers<kLanes>& numbers, const Test& test) {
  LaneSet set = 0;
  for (std::size_t i = 0; i < kLanes; ++i) set |= (test(numbers.lanes[i]) ? 1U : 0U) << i;
  return set;
}

template <std::size_t kLanes, class Visit>
LSYS_DEVICE inline void for_each_lane(LaneSet set, const Visit& visit) {
  for (; set != 0; set &= set - 1) visit(count_bits((set & -set) - 1) % kLanes);
}

/// Elements with the same key. The lanes beyond `size` repeat the first.
template <std::size_t kLanes>
struct Batch {
  std::uint32_t key;
  std::uint32_t size;
  std::array<std::uint32_t, kLanes> positions;
  std::array<std::uint32_t, kLanes> notes;

  LSYS_DEVICE LaneSet filled() const { return (LaneSet{1} << size) - 1; }
};

inline constexpr std::uint32_t kNoKey = 0xFFFF'FFFF;

/// Calls `run(batch)` until each position of `tile` has been in one, unless its key is kNoKey.
/// `key_of(position, note)` is called once for each, in order, and may set a note to go with it.
template <std::size_t kLanes, class KeyOf, class Run>
LSYS_DEVICE inline void in_batches(Interval tile, KeyOf key_of, const Run& run) {
  constexpr std::size_t kQueues = kLanes == 1 ? 1 : 16;
  std::array<Batch<kLanes>, kQueues> queues;
  for (Batch<kLanes>& queue : queues) queue.size = queue.key = 0;
  const auto flush = [&](Batch<kLanes>& batch) {
    if (batch.size == 0) return;
    for (std::size_t i = batch.size; i < kLanes; ++i) {
      batch.positions[i] = batch.positions[0];
      batch.notes[i] = batch.notes[0];
    }
    run(batch);
    batch.size = 0;
  };
  for (std::size_t i = tile.begin; i < tile.end; ++i) {
    std::uint32_t note = 0;
    const std::uint32_t key = key_of(i, note);
    if (key == kNoKey) continue;
    Batch<kLanes>& queue = queues[key % kQueues];
    if (queue.key != key || queue.size == kLanes) {
      flush(queue);
      queue.key = key;
    }
    const std::size_t lane = queue.size++ % kLanes;
    queue.positions[lane] = static_cast<std::uint32_t>(i);
    queue.notes[lane] = note;
  }
  for (Batch<kLanes>& queue : queues) flush(queue);
}

}  // namespace lsys::kernels
