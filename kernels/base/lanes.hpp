// Work on several elements in step. A CPU fills its vectors that way, and decodes an instruction
// once for all of them. On a GPU the warp does that, and each thread has a single lane.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/base/tiles.hpp"

namespace lsys::kernels {

template <class Backend>
inline constexpr std::size_t kLanesOf = Backend::kIsCpu ? 32 : 1;

/// Worked on in place: a compiler copies them in narrow pieces, and a wide read of those stalls.
template <std::size_t kLanes>
using Numbers = std::array<double, kLanes>;

/// Sets each lane to `value_of(lane)`, which may read that lane but no other.
template <std::size_t kLanes, class ValueOf>
LSYS_HOST_DEVICE inline void set_lanes(Numbers<kLanes>& numbers, const ValueOf& value_of) {
  if constexpr (kLanes == 1) {
    numbers[0] = value_of(0);
  } else {
    LSYS_INDEPENDENT
    LSYS_SIMD_LOOP
    for (std::size_t lane = 0; lane < kLanes; ++lane) numbers[lane] = value_of(lane);
  }
}

/// A bit for each lane.
using LaneSet = std::uint32_t;

template <std::size_t kLanes, class Test>
LSYS_DEVICE inline LaneSet lanes_where(const Test& test) {
  LaneSet set = 0;
  LSYS_SIMD_LOOP
  for (unsigned lane = 0; lane < kLanes; ++lane) set |= LaneSet{test(lane)} << lane;
  return set;
}

template <std::size_t kLanes, class Visit>
LSYS_DEVICE inline void for_each_lane(LaneSet set, const Visit& visit) {
  for (; set != 0; set &= set - 1) visit(lowest_bit(set) % kLanes);
}

/// Elements with the same key. The lanes beyond `size` repeat the first.
template <std::size_t kLanes>
struct Batch {
  std::uint32_t key;
  std::uint32_t size;
  std::array<std::uint32_t, kLanes> positions;
  std::array<std::uint32_t, kLanes> notes;

  LSYS_DEVICE LaneSet filled() const { return ~LaneSet{0} >> (32 - size); }
};

inline constexpr std::uint32_t kNoKey = 0xFFFF'FFFF;

/// Without a branch.
LSYS_DEVICE inline std::uint32_t key_if(bool wanted, std::uint32_t key) {
  return key | (std::uint32_t{wanted} - 1);
}

/// Sorts a window of positions into batches, one key at a time. A CPU compares many keys at once,
/// which is quicker than a queue for each.
class KeySorter {
 public:
  static constexpr std::size_t kWindow = 512;

  template <class KeyOf>
  LSYS_DEVICE KeySorter(Interval window, KeyOf& key_of)
      : begin_(static_cast<std::uint32_t>(window.begin)),
        groups_((window.end - window.begin + kGroup - 1) / kGroup) {
    const std::size_t count = window.end - window.begin;
    LSYS_UNROLLED
    for (std::size_t i = 0; i < count; ++i) keys_[i] = key_of(window.begin + i, notes_[i] = 0);
    for (std::size_t i = count; i < groups_ * kGroup; ++i) keys_[i] = kNoKey;
    for (std::size_t group = 0; group < groups_; ++group)
      waiting_[group] = ~with_key(group, kNoKey);
  }

  template <std::size_t kLanes, class Run>
  LSYS_DEVICE void sort(const Run& run) {
    for (std::size_t first = 0; first < groups_; ++first) {
      while (waiting_[first] != 0) {
        Batch<kLanes> batch;
        batch.key = keys_[first * kGroup + lowest_bit(waiting_[first])];
        const std::size_t count = take(first, batch.key);
        for (std::size_t done = 0; done < count; done += kLanes) {
          batch.size = static_cast<std::uint32_t>(std::min(kLanes, count - done));
          for (std::size_t lane = batch.size; lane < kLanes; ++lane)
            taken_[done + lane] = taken_[done];
          LSYS_SIMD_LOOP
          for (std::size_t lane = 0; lane < kLanes; ++lane) {
            batch.positions[lane] = begin_ + taken_[done + lane];
            batch.notes[lane] = notes_[taken_[done + lane]];
          }
          run(batch);
        }
      }
    }
  }

 private:
  static constexpr std::size_t kGroup = 32;

  LSYS_DEVICE LaneSet with_key(std::size_t group, std::uint32_t key) const {
    const std::uint32_t* const keys = &keys_[group * kGroup];
    return lanes_where<kGroup>([=](std::size_t lane) { return keys[lane] == key; });
  }

  LSYS_DEVICE std::size_t take(std::size_t first_group, std::uint32_t key) {
    std::size_t count = 0;
    for (std::size_t group = first_group; group < groups_; ++group) {
      const LaneSet found = with_key(group, key);
      waiting_[group] ^= found;
      for_each_lane<kGroup>(found, [&](std::size_t lane) {
        taken_[count++] = static_cast<std::uint32_t>(group * kGroup + lane);
      });
    }
    return count;
  }

  std::uint32_t begin_;
  std::size_t groups_;
  std::array<std::uint32_t, kWindow> keys_;
  std::array<std::uint32_t, kWindow> notes_;
  std::array<std::uint32_t, kWindow> taken_;
  std::array<LaneSet, kWindow / kGroup> waiting_;
};

/// Calls `run(batch)` until each position of `tile` has been in one, unless its key is kNoKey.
/// `key_of(position, note)` is called once for each, in order, and may set a note to go with it.
template <std::size_t kLanes, class KeyOf, class Run>
LSYS_DEVICE inline void in_batches(Interval tile, KeyOf key_of, const Run& run) {
  if constexpr (kLanes == 1) {
    for (std::size_t i = tile.begin; i < tile.end; ++i) {
      Batch<1> batch{0, 1, {static_cast<std::uint32_t>(i)}, {}};
      batch.key = key_of(i, batch.notes[0]);
      if (batch.key != kNoKey) run(batch);
    }
  } else {
    for (std::size_t begin = tile.begin; begin < tile.end; begin += KeySorter::kWindow)
      KeySorter({begin, std::min(begin + KeySorter::kWindow, tile.end)}, key_of).sort<kLanes>(run);
  }
}

}  // namespace lsys::kernels
