// What the steps of plotting share. Lengths are in the units of the page.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "kernels/base/geometry.hpp"
#include "word/pieces.hpp"

namespace lsys {

struct PenLine {
  kernels::Vector2 from;
  kernels::Vector2 to;
  std::uint32_t pen;
};

struct Waypoint {
  double x;
  double y;
  bool is_after_lift;  ///< Whether the pen comes here through the air.
};

/// The waypoints of each route. The first is after a lift.
using Routes = Pieces<Waypoint>;

/// Sorts by `key`, and calls `visit` for each run of items that are within `tolerance` of its
/// first.
template <class Item, class Visit>
void for_each_cluster(std::span<Item> items, double tolerance, const Visit& visit) {
  std::sort(items.begin(), items.end(), [](const Item& a, const Item& b) { return a.key < b.key; });
  while (!items.empty()) {
    std::size_t count = 1;
    while (count < items.size() && items[count].key - items[0].key <= tolerance) ++count;
    visit(items.first(count));
    items = items.subspan(count);
  }
}

struct KeyedIndex {
  double key;
  std::uint32_t index;
};

}  // namespace lsys
