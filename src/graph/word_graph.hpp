// The derivation graph: the word without its text. A leaf is a module of the word, and any other
// node is what a module has become, as a list of earlier nodes. Equal nodes are one node.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "grammar/grammar.hpp"
#include "word/pieces.hpp"

namespace lsys {

using NodeId = std::uint32_t;

/// Adds two counts that are held as base-2 logarithms, since they can outgrow a double.
inline double log2_of_sum(double left, double right) {
  const auto [low, high] = std::minmax(left, right);
  return std::isfinite(low) ? high + std::log2(1 + std::exp2(low - high)) : high;
}

struct GraphSize {
  std::size_t leaves;
  std::size_t nodes;  ///< With the leaves.
  std::size_t edges;
};

/// The widest of some tubes is the greater of these.
struct TubeWidths {
  float set = 0;        ///< In steps.
  float inherited = 0;  ///< As a share of the width before them.

  /// The widths once the node is entered after a change of width: see kernels::width_after.
  TubeWidths entered_with(float change) const {
    return change < 0 ? TubeWidths{set, inherited * -change}
                      : TubeWidths{std::max(set, inherited * change), 0};
  }
  TubeWidths operator|(const TubeWidths& other) const {
    return {std::max(set, other.set), std::max(inherited, other.inherited)};
  }
  bool operator==(const TubeWidths&) const = default;
};

/// The segments that start where something ends, if there are any.
using Sequels = std::optional<TubeWidths>;

/// Where a piece of an excerpt stood in the whole figure.
struct PiecePlace {
  std::uint64_t first_segment;  ///< Among those of the excerpt.
  double start;                 ///< The share of the whole figure's segments before it.
  double share;
  std::uint32_t depth;  ///< Of brackets.
  Sequels sequels{};
};

class WordGraph {
 public:
  /// `parameters` has the grammar's arity for each leaf, and the first two must be the brackets.
  /// The grammar must outlive the graph. The root of an excerpt has four children for each of its
  /// `places`: a bracket, the way to the piece, the piece, and a bracket.
  WordGraph(const Grammar& grammar, Word symbols, std::vector<double> parameters,
            Pieces<NodeId> children, std::vector<PiecePlace> places = {})
      : grammar_(&grammar),
        arity_(grammar.arity()),
        symbols_(std::move(symbols)),
        parameters_(std::move(parameters)),
        children_(std::move(children)),
        places_(std::move(places)) {}

  const Grammar& grammar() const { return *grammar_; }
  GraphSize size() const { return {leaves(), root() + std::size_t{1}, children_.items.size()}; }
  NodeId leaves() const { return static_cast<NodeId>(symbols_.size()); }
  bool is_leaf(NodeId id) const { return id < leaves(); }

  /// The whole word. It is the last node, and the only one that may have under two children.
  NodeId root() const { return static_cast<NodeId>(leaves() + children_.size() - 1); }

  std::span<const NodeId> children(NodeId id) const { return children_[id - leaves()]; }

  Symbol symbol(NodeId leaf) const { return symbols_[leaf]; }
  std::span<const double> parameters(NodeId leaf) const {
    return std::span(parameters_).subspan(leaf * arity_, arity_);
  }
  Command command(NodeId leaf) const {
    return command_of(grammar_->letters[symbol(leaf)], parameters(leaf));
  }

  const std::vector<PiecePlace>& places() const { return places_; }
  /// Null unless that child of that node is a piece of an excerpt.
  const PiecePlace* place_of(NodeId id, std::size_t position) const {
    return id == root() && !places_.empty() ? &places_[position / 4] : nullptr;
  }

  /// Only a graph from `with_sequels` knows them.
  Sequels sequels(NodeId id) const { return sequels_.empty() ? std::nullopt : sequels_[id]; }
  void set_sequels(std::vector<Sequels> by_node) { sequels_ = std::move(by_node); }

  /// By node: how often it is a child.
  std::vector<std::uint32_t> uses() const {
    std::vector<std::uint32_t> counts(size().nodes);
    for (const NodeId child : children_.items) ++counts[child];
    return counts;
  }

 private:
  const Grammar* grammar_;
  std::size_t arity_;
  Word symbols_;
  std::vector<double> parameters_;
  Pieces<NodeId> children_;
  std::vector<PiecePlace> places_;
  std::vector<Sequels> sequels_;
};

}  // namespace lsys
