// The way down a hierarchy to what a view shows. A frontier of instances is opened a level at a
// time. What is out of view is dropped, what coincides is merged, and the far half of a frontier
// that grows too wide is put off.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <vector>

#include "kernels/base/random.hpp"

namespace lsys {

/// A hash of the cell of a grid that an instance lies in. It is never 0.
class CellKey {
 public:
  /// Only instances of one `kind` share a cell.
  explicit CellKey(std::uint64_t kind) : key_(kind) {}

  void add(double in_cells) {
    key_ = std::rotl(key_ * kernels::kGoldenGamma, 29) +
           static_cast<std::int64_t>(std::floor(std::clamp(in_cells, -1e18, 1e18) + 0.5));
  }
  std::uint64_t value() const { return kernels::mix(key_) | 1; }

 private:
  std::uint64_t key_;
};

/// Calls `absorb(first, later)` for instances with the same `key_of`, and drops the later one if
/// that returns true. A key of 0 leaves an instance alone.
template <class Instance, class KeyOf, class Absorb>
void merge_by_key(std::vector<Instance>& all, const KeyOf& key_of, const Absorb& absorb) {
  struct Slot {
    std::uint64_t key = 0;
    std::size_t index = 0;
  };
  std::vector<Slot> slots(std::bit_ceil(2 * all.size()));
  std::size_t kept = 0;
  for (Instance& one : all) {
    if (const std::uint64_t key = key_of(one); key != 0) {
      std::size_t place = key >> 1 & (slots.size() - 1);
      while (slots[place].key != 0 && slots[place].key != key)
        place = (place + 1) & (slots.size() - 1);
      if (slots[place].key == 0) {
        slots[place] = {key, kept};
      } else if (absorb(all[slots[place].index], one)) {
        continue;
      }
    }
    if (&all[kept++] != &one) all[kept - 1] = std::move(one);
  }
  all.erase(all.begin() + static_cast<std::ptrdiff_t>(kept), all.end());
}

/// Lets instances stand in for ever more distant neighbours, as in Cook, Halstead, Planck and Ryu,
/// "Stochastic Simplification of Aggregate Detail" (2007).
class Thinner {
 public:
  explicit Thinner(double least_cell) : least_cell_(least_cell) {}

  /// Calls `merge(cell)` for as long as `are_too_many()`. A cell of 0 is for copies that coincide.
  template <class AreTooMany, class Merge>
  void thin(const AreTooMany& are_too_many, const Merge& merge) {
    if (cell_ == 0 && are_too_many()) merge(0.0);
    const double growth = cell_ > 0 ? 1.3 : 2;
    for (double cell = std::max(cell_ / growth, least_cell_);
         are_too_many() && cell < 1e12 * least_cell_; cell *= growth)
      merge(cell_ = cell);
  }
  /// Whether it has had to merge some that lie apart.
  bool has_thinned() const { return cell_ > 0; }
  double cell() const { return cell_; }

 private:
  double least_cell_;
  double cell_ = 0;  // The last that sufficed.
};

template <class Instance>
class Descent {
 public:
  using Frontier = std::vector<Instance>;

  virtual ~Descent() = default;

 protected:
  /// Takes the frontiers that wait, from the highest rank on, each until nothing in it is large.
  void descend() {
    while (!waiting_.empty() && may_go_on()) {
      Frontier frontier = std::move(waiting_.extract(std::prev(waiting_.end())).mapped());
      for (resume(frontier); open_large(frontier);) thin_out(frontier);
      finish(frontier);
    }
  }

  /// Moves the half with the lower `depth_of` to a frontier that is taken next. Both keep their
  /// order, and among equals the later counts as nearer.
  template <class DepthOf>
  void put_off_far_half(Frontier& frontier, const DepthOf& depth_of) {
    std::vector<std::pair<decltype(depth_of(frontier[0])), std::size_t>> ranks;
    for (const Instance& one : frontier) ranks.emplace_back(depth_of(one), ranks.size());
    const auto middle = ranks.begin() + std::ssize(ranks) / 2;
    std::nth_element(ranks.begin(), middle, ranks.end());
    Frontier near;
    Frontier& far = waiting_[waiting_.size()];
    for (std::size_t i = 0; i < frontier.size(); ++i)
      (std::pair(depth_of(frontier[i]), i) < *middle ? far : near)
          .push_back(std::move(frontier[i]));
    frontier = std::move(near);
  }

  virtual bool may_go_on() = 0;
  /// Brings a frontier that has waited up to date.
  virtual void resume(Frontier& frontier) = 0;
  /// Settles what `is_large` means for the next level.
  virtual void measure(const Frontier& /*frontier*/) {}
  virtual bool is_large(const Instance& instance) = 0;
  /// Adds the children that may show.
  virtual void open(const Instance& parent, Frontier& next) = 0;
  virtual void thin_out(Frontier& /*frontier*/) {}
  /// Takes what needs no more opening.
  virtual void finish(Frontier& /*frontier*/) {}

  std::map<std::size_t, Frontier> waiting_;  ///< By rank.

 private:
  bool open_large(Frontier& frontier) {
    if (frontier.empty()) return false;
    measure(frontier);
    if (std::ranges::none_of(frontier, [&](const Instance& one) { return is_large(one); }))
      return false;
    Frontier next;
    next.reserve(2 * frontier.size());
    for (Instance& one : frontier) is_large(one) ? open(one, next) : next.push_back(std::move(one));
    frontier = std::move(next);
    return true;
  }
};

}  // namespace lsys
