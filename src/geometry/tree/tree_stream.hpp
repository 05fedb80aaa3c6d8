// Plants as a row of derivation trees. Small plants share a forest, and a large one is split.
#pragma once

#include <map>

#include "geometry/plants.hpp"
#include "geometry/tree/grove.hpp"

namespace lsys {

/// Whether trees can hold what the turtle reads: no module depends on another, or on a variant,
/// each successor closes its own branches, and only its own command decides what a module draws.
bool suits_trees(const Grammar& grammar);
/// Whether a plant has enough branches to share out. A walk follows each stem from end to end.
bool branches_out(const Grammar& grammar);

class TreeStream {
 public:
  /// What one forest holds: whole plants, or else a stretch of one plant's word.
  struct Share {
    kernels::Interval plants;
    bool starts_plants = true;
    bool ends_plants = true;
  };

  /// All must outlive it. It tells `on_work` how many buds it has tried in a plant that it splits.
  TreeStream(Grove& grove, const Grammar& grammar, const Plants& plants,
             const std::function<void(double)>& on_work);

  /// Grows the next trees, in as many of the grove's forests as it returns shares: at the end,
  /// none.
  std::span<const Share> next();

 private:
  /// What is left of a word. The last comes first in the plant.
  struct Run {
    WordPart part;
    std::size_t taken = 0;
    bool is_early = false;  ///< Whether even a few of its buds outgrow a tree.
  };

  /// A part of the last run, in one forest.
  struct Stretch {
    std::size_t begin;
    std::size_t end;
    std::size_t buds = 0;
    std::uint64_t first_index = 0;  ///< In the present step.
    bool is_planted = false;
    bool is_stuck = false;
    /// The length of its word, up to that step.
    std::vector<std::pair<std::size_t, std::uint64_t>> lengths{};
  };

  // Each of these two may find that it has taken too much, and then adds no share.
  void grow_whole_plants();
  void grow_stretches();

  void grow_whole(Forest& forest, kernels::Interval plants) const;
  void start_plant();
  /// For the last run.
  Portions& buds_in_root();
  std::size_t buds_in_stretch(std::size_t threads);
  void cut_stretches();
  /// Returns how many of the first stretches have grown to their end.
  std::size_t grow_in_step();
  void advance(std::size_t index, std::size_t until);
  void accept(const Stretch& stretch);

  Grove& grove_;
  const Grammar& grammar_;
  const Plants& plants_;
  const std::function<void(double)>& on_work_;
  std::vector<Share> shares_;
  std::uint64_t plant_ = 0;  // The next, or the one that is being split.
  // A tree seldom weighs more than its word has symbols.
  Portions plants_in_forest_{
      1, static_cast<std::size_t>(static_cast<double>(grove_[0].usual_weight()) /
                                  (plants_.symbols_each + 4))};
  bool are_large_ = plants_.count == 1;
  std::map<std::size_t, Portions> buds_in_root_;  // By step, since buds of one age grow alike.

  // Of the plant that is being split.
  std::vector<Run> runs_;
  std::vector<Stretch> stretches_;
  std::vector<double> constants_;
  std::vector<std::uint64_t>
      passed_;  // By step, if it is stochastic: the modules of earlier trees.
  bool has_begun_ = false;
  double work_ = 0;
};

}  // namespace lsys
