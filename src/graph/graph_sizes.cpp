#include "graph/graph_sizes.hpp"

#include <algorithm>
#include <unordered_map>

#include "word/exact_counts.hpp"

namespace lsys {
namespace {

/// How many symbols each node has, held at a ceiling. Long numbers are then few, or all the same.
class NodeLengths {
 public:
  NodeLengths(const WordGraph& graph, mpz_class ceiling)
      : leaves_(graph.leaves()), ceiling_(std::move(ceiling)) {
    mpz_class sum;
    for (NodeId id = leaves_; id <= graph.root(); ++id) {
      sum = 0;
      for (const NodeId child : graph.children(id)) {
        if ((sum += (*this)[child]) >= ceiling_) break;
      }
      lengths_.push_back(sum < ceiling_ ? sum : mpz_class());
    }
  }

  const mpz_class& operator[](NodeId id) const {
    if (id < leaves_) return one_;
    return lengths_[id - leaves_] == 0 ? ceiling_ : lengths_[id - leaves_];
  }

 private:
  NodeId leaves_;
  mpz_class ceiling_;
  mpz_class one_ = 1;
  std::vector<mpz_class> lengths_;  // 0 stands for the ceiling.
};

}  // namespace

Counts count_by_graph(const WordGraph& graph, std::uint64_t seed) {
  const Grammar& grammar = graph.grammar();
  std::vector<ExactCounts> of_symbol;
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol)
    of_symbol.push_back(ExactCounts::of(grammar, static_cast<Symbol>(symbol)));
  std::unordered_map<NodeId, ExactCounts> of_node;  // Until its last use, since they can be long.
  const auto counts_for = [&](NodeId id) -> const ExactCounts& {
    return graph.is_leaf(id) ? of_symbol[graph.symbol(id)] : of_node.at(id);
  };
  std::vector<std::uint32_t> uses = graph.uses();
  mpz_class reached;
  for (NodeId id = graph.leaves(); id <= graph.root(); ++id) {
    of_node[id].sum_up(graph.children(id), std::nullopt, counts_for, reached);
    for (const NodeId child : graph.children(id)) {
      if (--uses[child] == 0) of_node.erase(child);
    }
  }
  const ExactCounts& word = counts_for(graph.root());
  if (word.lowest < 0) report_stray_close(grammar, seed);
  return {word.symbols, word.segments, word.highest};
}

std::vector<NodeId> nodes_of_range(const WordGraph& graph, const mpz_class& from,
                                   const mpz_class& to) {
  std::vector<NodeId> inside;
  if (from >= to) return inside;
  const NodeLengths lengths(graph, to + 1);
  std::vector<NodeId> ahead{graph.root()};  // The next in the word is on top.
  mpz_class end;
  for (mpz_class start = 0; start < to;) {
    const NodeId id = ahead.back();
    ahead.pop_back();
    end = start + lengths[id];
    if (end <= from || (start >= from && end <= to)) {
      if (end > from) inside.push_back(id);
      start.swap(end);
    } else {
      const std::span<const NodeId> children = graph.children(id);
      ahead.insert(ahead.end(), children.rbegin(), children.rend());
    }
  }
  return inside;
}

}  // namespace lsys
