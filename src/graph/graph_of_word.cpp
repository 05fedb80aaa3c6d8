#include "graph/graph_of_word.hpp"

#include <bit>
#include <functional>

#include "graph/node_maker.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr std::size_t kChildrenOfAGroup = 8;

/// One node for a balanced word.
NodeId grouped(std::vector<NodeId> word, NodeMaker& nodes) {
  while (word.size() > 1) {
    std::vector<NodeId> groups;
    for (std::span<const NodeId> rest = word; !rest.empty();) {
      const std::size_t count = std::min(kChildrenOfAGroup, rest.size());
      groups.push_back(nodes.make(rest.first(count), std::identity()));
      rest = rest.subspan(count);
    }
    word = std::move(groups);
  }
  return word.empty() ? NodeMaker::kErased : word[0];
}

Pieces<NodeId> nodes_over(std::span<const NodeId> word, std::size_t leaves) {
  NodeMaker nodes(leaves);
  std::vector<std::vector<NodeId>> branches(1);  // Those that are open.
  const auto close_branch = [&] {
    const std::array<NodeId, 3> branch{kOpen, grouped(std::move(branches.back()), nodes), kClose};
    branches.pop_back();
    branches.back().push_back(nodes.make(branch, std::identity()));
  };
  for (const NodeId leaf : word) {
    if (leaf == kOpen) {
      branches.emplace_back();
    } else {
      leaf == kClose ? close_branch() : branches.back().push_back(leaf);
    }
  }
  while (branches.size() > 1) close_branch();
  const NodeId whole = grouped(std::move(branches[0]), nodes);
  return std::move(nodes).make_root({&whole, 1}, std::identity());
}

}  // namespace

WordGraph graph_of_word(Engine& engine, const Grammar& grammar, const Derivation& derivation) {
  Numberer<std::uint64_t> modules;
  Word symbols;
  std::vector<double> parameters;
  // The turtle reads only the first parameter.
  const auto leaf_for = [&](Symbol symbol, std::span<const double> given) {
    const double first = grammar.letters[symbol].command.takes_parameter ? given[0] : 0;
    const NodeId leaf =
        modules.number(std::array{std::uint64_t{symbol}, std::bit_cast<std::uint64_t>(first)});
    if (leaf < symbols.size()) return leaf;
    symbols.push_back(symbol);
    for (std::size_t i = 0; i < grammar.arity(); ++i) parameters.push_back(first);
    return leaf;
  };
  leaf_for(kOpen, {});
  leaf_for(kClose, {});

  std::vector<NodeId> word;
  WordStream stream(engine, derivation);
  kernels::HostReader<Token> token_reader(engine.memory());
  kernels::HostReader<double> parameter_reader(engine.memory());
  for (auto chunk = stream.next(); !chunk.symbols.empty(); chunk = stream.next()) {
    std::span<const double> numbers = parameter_reader.read(chunk.parameters);
    for (const Token token : token_reader.read(chunk.symbols)) {
      for (std::size_t i = 0; i < derivation.blocks[token].size(); ++i) {
        word.push_back(
            leaf_for(derivation.blocks[token][i],
                     derivation.block_arity > 0 ? derivation.parameters_in(token, i) : numbers));
      }
      numbers = numbers.subspan(derivation.stride);
    }
  }
  Pieces<NodeId> children = nodes_over(word, symbols.size());
  return {grammar, std::move(symbols), std::move(parameters), std::move(children)};
}

}  // namespace lsys
