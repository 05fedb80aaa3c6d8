// Derivation trees that grow together on the device, from a root each.
#pragma once

#include "backends/tree_passes.hpp"
#include "geometry/tree/templates.hpp"
#include "word/rule_tables.hpp"
#include "word/schedule.hpp"

namespace lsys {

class Forest {
 public:
  /// Some modules of one plant's word, with Grammar::stride parameters each.
  struct Root {
    std::uint64_t seed;
    std::span<const Symbol> symbols;
    std::span<const double> parameters;
    std::span<const double> constants{};  ///< The values of Grammar::varying_constants.
  };

  /// The engine and the grammar must outlive it.
  Forest(Engine& engine, const Grammar& grammar, TreeContent content);

  const Schedule& schedule() const { return schedule_; }
  bool may_fire(Symbol symbol, std::size_t step) const;
  /// How heavy trees had best be. A weight stands for at most 500 bytes.
  std::size_t usual_weight() const { return usual_weight_; }
  std::size_t capacity() const { return capacity_; }
  /// How heavy they may get in the next step. Those that are still being derived may be far from
  /// their end, and are given up sooner.
  std::size_t most_weight() const {
    return step_ < schedule_.end_of_generations() ? 2 * usual_weight_ : capacity_;
  }

  /// Starts afresh, from words that have been through `step` steps.
  void plant(std::span<const Root> roots, std::size_t step);
  /// Takes the next step, and any idle ones after it, unless the trees would then be heavier than
  /// `most`. Returns whether it did. For one root, `first_index` is that of its first module.
  bool grow(std::size_t most, std::uint64_t first_index);
  /// After an InputError, it makes way for other trees.
  void give_up();

  std::size_t step() const { return step_; }
  bool is_grown() const { return step_ == schedule_.size(); }
  std::size_t weight() const { return weight_; }
  std::size_t buds() const { return buds_.size() - roots_; }
  /// Of all roots' words, as they now are.
  std::uint64_t length() const { return length_; }

  /// The word of the one root, as it now is. Only a bud keeps more than its first parameter.
  WordPart word();

  /// Once it is grown: where each root's records start, and last their number.
  std::span<const std::uint32_t> offsets() const { return offsets_; }
  /// Writes the window's records. It fills in all of `walk` that is its own.
  void walk(kernels::TreeWalk walk, const TreePasses::Arrays& output);
  /// How many poses the last root saves and restores.
  std::pair<std::size_t, std::size_t> unmatched_brackets() const;

 private:
  kernels::Tree tree() const { return {nodes_.span(), slots_.span(), values_.span()}; }
  std::size_t end_of_idle_steps() const;
  void count_records();

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  const Grammar& grammar_;
  Schedule schedule_{grammar_};
  std::size_t capacity_;
  std::size_t usual_weight_;
  bool is_stochastic_ = grammar_.is_stochastic();
  bool is_fickle_ = false;
  Templates templates_;
  std::vector<RuleTables> rules_;                      // By phase.
  std::vector<Buffer<kernels::Template>> successors_;  // Likewise.
  Buffer<kernels::BudTemplate> bud_templates_{memory_, templates_.buds};
  Buffer<kernels::Instruction> code_{memory_, templates_.code};
  Buffer<kernels::TreeStep> steps_{memory_, templates_.steps};

  std::size_t roots_ = 0;
  std::size_t step_ = 0;
  std::size_t weight_ = 0;
  std::uint64_t length_ = 0;
  kernels::TreeGrowth sizes_;
  std::vector<std::size_t> levels_;         // The first node of each step that fired, and the end.
  std::vector<ModuleSource> root_modules_;  // Of the last root.
  std::vector<std::uint32_t> offsets_;
  Buffer<kernels::TreeNode> nodes_{memory_};
  Buffer<kernels::Slot> slots_{memory_};
  Buffer<double> values_{memory_};
  Buffer<kernels::Bud> buds_{memory_};
  Buffer<kernels::Bud> next_buds_{memory_};
  Buffer<std::uint64_t> seeds_{memory_};
  Buffer<double> constants_{memory_};
  Buffer<std::uint32_t> starts_{memory_};
  Buffer<std::uint32_t> next_starts_{memory_};
  Buffer<Token> tokens_{memory_};
  Buffer<kernels::TreeGrowth> growths_{memory_};
  Buffer<std::uint32_t> root_offsets_{memory_};
  Buffer<kernels::Branch> branches_{memory_, kernels::Location::sparse};
  Buffer<kernels::Branch> put_off_{memory_, kernels::Location::sparse};
  Buffer<std::uint32_t> put_off_count_{memory_};
};

/// Chooses how many buds or plants to start trees from, so that they get their usual weight.
class Portions {
 public:
  explicit Portions(std::size_t least, std::size_t first = 0)
      : least_(least), size_(std::max(least, first)) {}

  std::size_t size() const { return size_; }

  /// Whether trees of that size have been heavy enough to be worth a thread.
  bool are_heavy() const { return are_heavy_; }

  /// Takes note of what that many have grown into, whether or not it was to their end.
  void learn(std::size_t count, const Forest& forest) {
    // A light tree says little of the next one, so the past fades slowly.
    count_ = 0.9 * count_ + static_cast<double>(count);
    weight_ = 0.9 * weight_ + static_cast<double>(forest.weight());
    const auto fitting =
        static_cast<std::size_t>(count_ / weight_ * static_cast<double>(forest.usual_weight()));
    size_ = std::max(std::min(fitting, forest.is_grown() ? 4 * size_ : count / 2), least_);
    are_heavy_ |= forest.weight() > forest.usual_weight() / 8;
  }

 private:
  std::size_t least_;
  std::size_t size_;
  double count_ = 0;
  double weight_ = 1;
  bool are_heavy_ = false;
};

}  // namespace lsys
