#include "graph/merge_alike.hpp"

#include <array>
#include <bit>

#include "graph/node_maker.hpp"

namespace lsys {
namespace {

std::array<std::uint64_t, 2> likeness_of(const Command& command) {
  constexpr int kRoundedBits = 8;
  const auto bits = std::bit_cast<std::uint64_t>(command.amount);
  // A colour is the floor of its amount, which the last bit can change.
  const bool is_exact = command.action == Action::set_colour;
  return {std::uint64_t{std::bit_cast<std::uint32_t>(command.share)} << 32 |
              std::uint64_t{command.tag} << 16 | static_cast<std::uint64_t>(command.action) << 1 |
              (command.marks_corner ? 1 : 0),
          is_exact ? bits : (bits + (1U << (kRoundedBits - 1))) >> kRoundedBits};
}

}  // namespace

WordGraph merge_alike(const WordGraph& word) {
  Word symbols;
  std::vector<double> parameters;
  std::vector<NodeId> node_of(word.size().nodes, NodeMaker::kErased);
  Numberer<std::uint64_t> likenesses;
  std::vector<NodeId> leaf_of_likeness;
  for (NodeId leaf = 0; leaf < word.leaves(); ++leaf) {
    const Command command = word.command(leaf);
    const auto next = static_cast<NodeId>(symbols.size());
    if (leaf <= kClose) {
      node_of[leaf] = leaf;
    } else if (command.action != Action::none) {
      const std::uint32_t likeness = likenesses.number(likeness_of(command));
      if (likeness == leaf_of_likeness.size()) leaf_of_likeness.push_back(next);
      node_of[leaf] = leaf_of_likeness[likeness];
    }
    if (node_of[leaf] != next) continue;
    symbols.push_back(word.symbol(leaf));
    for (const double value : word.parameters(leaf)) parameters.push_back(value);
  }
  NodeMaker nodes(symbols.size());
  const auto node_for = [&](NodeId id) { return node_of[id]; };
  for (NodeId id = word.leaves(); id < word.root(); ++id)
    node_of[id] = nodes.make(word.children(id), node_for);
  return {word.grammar(), std::move(symbols), std::move(parameters),
          std::move(nodes).make_root(word.children(word.root()), node_for), word.places()};
}

}  // namespace lsys
