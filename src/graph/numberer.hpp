#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/random.hpp"
#include "word/pieces.hpp"

namespace lsys {

/// Numbers lists of integers from 0 as they first come, and keeps one copy of each.
template <class Item>
class Numberer {
 public:
  std::uint32_t number(std::span<const Item> list) {
    if (2 * lists_.size() >= slots_.size()) grow();
    std::uint32_t& slot = slot_of(list);
    if (slot == kFree) {
      slot = static_cast<std::uint32_t>(lists_.size());
      lists_.add(list);
    }
    return slot;
  }

  const Pieces<Item>& lists() const { return lists_; }
  Pieces<Item> take_lists() && { return std::move(lists_); }

  std::size_t bytes() const {
    return lists_.items.size() * sizeof(Item) + lists_.size() * sizeof(kernels::Piece) +
           slots_.size() * sizeof(std::uint32_t);
  }

  void clear() {
    slots_.assign(std::bit_ceil(2 * lists_.size()), kFree);
    lists_.pieces.clear();
    lists_.items.clear();
  }

 private:
  static constexpr std::uint32_t kFree = 0xFFFF'FFFF;

  std::uint32_t& slot_of(std::span<const Item> list) {
    std::uint64_t hash = 0;
    for (const Item item : list) hash = std::rotl(hash, 27) * kernels::kGoldenGamma + item;
    for (hash = kernels::mix(hash);; ++hash) {
      std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == kFree || std::ranges::equal(lists_[slot], list)) return slot;
    }
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(2 * slots_.size(), 16), kFree);
    for (std::uint32_t list = 0; list < lists_.size(); ++list) slot_of(lists_[list]) = list;
  }

  Pieces<Item> lists_;
  std::vector<std::uint32_t> slots_;
};

}  // namespace lsys
