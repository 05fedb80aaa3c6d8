// One plant as a row of derivation trees, each of which fits a Forest.
#pragma once

#include "geometry/tree/forest.hpp"

namespace lsys {

/// Whether trees can hold what the turtle reads: no module depends on another, or on a variant,
/// each successor closes its own branches, and only its own command decides what a module draws.
bool suits_trees(const Grammar& grammar);
/// Whether a plant has enough branches to share out. A walk follows each stem from end to end.
bool branches_out(const Grammar& grammar);

class TreeStream {
 public:
  /// The forest must outlive it. It tells `on_work` how many buds it has tried in all.
  TreeStream(Forest& forest, const Grammar& grammar, std::uint64_t seed,
             std::function<void(double)> on_work = {});

  /// Grows the next tree in the forest. Returns false at the end.
  bool next();

 private:
  /// What is left of a word. The last comes first in the plant.
  struct Run {
    WordPart part;
    Portions buds_in_root;
    std::size_t taken = 0;
    bool is_early = false;  ///< Whether even a few of its buds outgrow a tree.
  };

  /// The end of the next root, which has at most that many buds, and their number.
  std::pair<std::size_t, std::size_t> end_of_root(std::size_t most_buds) const;
  /// Stops before it gets too heavy, but takes at least one step if it `must`.
  void grow(bool is_early, bool must);
  void accept(std::size_t end);

  Forest& forest_;
  std::size_t stride_;
  std::uint64_t seed_;
  std::function<void(double)> on_work_;
  std::vector<Run> runs_;
  std::vector<std::uint64_t>
      passed_;  // By step, if it is stochastic: the modules of earlier trees.
  std::vector<std::pair<std::size_t, std::uint64_t>>
      lengths_;  // Of this tree's word, up to that step.
  double work_ = 0;
};

}  // namespace lsys
