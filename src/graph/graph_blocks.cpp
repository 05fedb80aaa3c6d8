#include "graph/graph_blocks.hpp"

#include <algorithm>
#include <memory>
#include <optional>

#include "grammar/recorder.hpp"

namespace lsys {
namespace {

// All blocks together hold at most this many times the symbols of the longest, to stay in cache.
constexpr std::size_t kBlocksInCache = 16;

/// Goes through some nodes' descendants in word order, without recursion.
class NodeOpener {
 public:
  NodeOpener(const WordGraph& graph, std::span<const NodeId> nodes)
      : graph_(&graph), open_{nodes} {}

  /// Calls `take(node)` for the next `most` nodes that are `is_whole`, and opens the others.
  template <class IsWhole, class Take>
  void advance(std::size_t most, const IsWhole& is_whole, const Take& take) {
    while (most > 0 && !open_.empty()) {
      std::span<const NodeId> rest = open_.back();
      open_.pop_back();
      for (; !rest.empty() && most > 0 && is_whole(rest[0]); rest = rest.subspan(1), --most)
        take(rest[0]);
      const std::size_t opened = !rest.empty() && most > 0 ? 1 : 0;
      if (rest.size() > opened) open_.push_back(rest.subspan(opened));
      if (opened > 0) open_.push_back(graph_->children(rest[0]));
    }
  }

  void append_modules(std::size_t most, Word& symbols, std::vector<double>& parameters) {
    advance(
        most, [&](NodeId id) { return graph_->is_leaf(id); },
        [&](NodeId leaf) {
          symbols.push_back(graph_->symbol(leaf));
          for (const double value : graph_->parameters(leaf)) parameters.push_back(value);
        });
  }

 private:
  const WordGraph* graph_;
  std::vector<std::span<const NodeId>> open_;
};

/// By node, and held just over `longest`.
std::vector<std::uint32_t> short_lengths(const WordGraph& graph, std::size_t longest) {
  std::vector<std::uint32_t> lengths(graph.size().nodes, 1);
  for (NodeId id = graph.leaves(); id <= graph.root(); ++id) {
    std::size_t sum = 0;
    for (const NodeId child : graph.children(id)) sum += lengths[child];
    lengths[id] = static_cast<std::uint32_t>(std::min(sum, longest + 1));
  }
  return lengths;
}

/// The brackets, and then the nodes that opening `nodes` ends at, for the greatest length at which
/// they are few enough.
std::optional<std::vector<NodeId>> choose_blocks(const WordGraph& graph,
                                                 std::span<const NodeId> nodes,
                                                 std::size_t longest) {
  const std::vector<std::uint32_t> lengths = short_lengths(graph, longest);
  for (std::size_t length = longest; length > 0; length /= 2) {
    std::vector<bool> is_reached(lengths.size());
    for (const NodeId id : nodes) is_reached[id] = true;
    std::vector<NodeId> blocks{kOpen, kClose};
    const std::size_t most_symbols = length == 1 ? kMostBlocks : kBlocksInCache * longest;
    std::size_t symbols = 0;
    const auto fit = [&] { return blocks.size() <= kMostBlocks && symbols <= most_symbols; };
    for (NodeId id = graph.root(); id > kClose && fit(); --id) {
      if (!is_reached[id]) continue;
      if (lengths[id] <= length) {
        blocks.push_back(id);
        symbols += lengths[id];
      } else {
        for (const NodeId child : graph.children(id)) is_reached[child] = true;
      }
    }
    if (fit()) return blocks;
  }
  return std::nullopt;
}

void add_block(const WordGraph& graph, NodeId id, Derivation& derivation) {
  Word symbols;
  NodeOpener(graph, {&id, 1}).append_modules(SIZE_MAX, symbols, derivation.block_parameters);
  derivation.blocks.add(symbols);
}

/// Appends a leaf, without what no figure can show: modules that the turtle ignores, the commands
/// after the last that a branch draws, and branches that draw nothing. The tips of a tree are such.
void append_for_turtle(const WordGraph& graph, NodeId leaf, Word& leaves) {
  const auto command = [&](NodeId id) { return graph.grammar().letters[graph.symbol(id)].command; };
  if (leaf == kClose) {
    while (!leaves.empty() && leaves.back() > kClose && !is_recorded(command(leaves.back())))
      leaves.pop_back();
    if (!leaves.empty() && leaves.back() == kOpen) return leaves.pop_back();
  }
  if (leaf <= kClose || command(leaf).action != Action::none || is_recorded(command(leaf)))
    leaves.push_back(static_cast<Symbol>(leaf));
}

/// The leaves must be few enough to be tokens.
Rewriting leaves_of(const WordGraph& graph, std::span<const NodeId> nodes) {
  Rewriting table;
  Word leaves;
  for (const NodeId& id : nodes) {
    leaves.clear();
    NodeOpener(graph, {&id, 1})
        .advance(
            SIZE_MAX, [&](NodeId node) { return graph.is_leaf(node); },
            [&](NodeId leaf) { append_for_turtle(graph, leaf, leaves); });
    table.add(leaves);
  }
  return table;
}

/// What the copies of a source share.
struct SourceTables {
  std::vector<NodeId> nodes;
  std::vector<kernels::Token> token_of;  // By node; kMostBlocks for one that is opened.
};

}  // namespace

Derivation derive_from_graph(const WordGraph& graph, std::span<const NodeId> nodes,
                             std::size_t longest, Shortcut shortcut) {
  const auto tables = std::make_shared<SourceTables>();
  tables->nodes.assign(nodes.begin(), nodes.end());
  NodeOpener descent(graph, tables->nodes);
  Derivation derivation;
  const auto blocks = choose_blocks(graph, nodes, longest);
  if (!blocks || (shortcut != Shortcut::blocks && graph.leaves() > kMostBlocks)) {
    derivation.stride = graph.grammar().arity();
    derivation.blocks = single_symbols(graph.grammar());
    derivation.source = [tables, descent](std::size_t most, WordPart& part) mutable {
      part.word.clear();
      part.parameters.clear();
      descent.append_modules(most, part.word, part.parameters);
    };
    return derivation;
  }
  derivation.block_arity = graph.grammar().arity();
  tables->token_of.assign(graph.size().nodes, kMostBlocks);
  for (std::size_t token = 0; token < blocks->size(); ++token)
    tables->token_of[(*blocks)[token]] = static_cast<kernels::Token>(token);
  if (shortcut == Shortcut::blocks) {
    for (const NodeId id : *blocks) add_block(graph, id, derivation);
  } else {
    for (NodeId leaf = 0; leaf < graph.leaves(); ++leaf) add_block(graph, leaf, derivation);
    derivation.tables = {leaves_of(graph, *blocks)};
    derivation.steps = {0};
  }
  derivation.source = [tables, descent](std::size_t most, WordPart& part) mutable {
    const std::span<const kernels::Token> token_of = tables->token_of;
    part.word.clear();
    descent.advance(
        most, [&](NodeId id) { return token_of[id] != kMostBlocks; },
        [&](NodeId id) { part.word.push_back(token_of[id]); });
  };
  return derivation;
}

}  // namespace lsys
