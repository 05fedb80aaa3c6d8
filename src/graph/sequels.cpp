#include "graph/sequels.hpp"

#include "graph/node_traits.hpp"

namespace lsys {
namespace {

Sequels either_of(const Sequels& one, const Sequels& other) {
  if (!one && !other) return std::nullopt;
  return one.value_or(TubeWidths()) | other.value_or(TubeWidths());
}

class SequelFinder {
 public:
  explicit SequelFinder(const WordGraph& word)
      : word_(word), traits_(word), ends_(word.size().nodes), variants_(ends_.size()) {
    for (NodeId leaf = 0; leaf < word.leaves(); ++leaf) {
      const Command command = word.command(leaf);
      const bool draws = command.action == Action::draw && command.amount != 0;
      const bool moves = draws || (command.action == Action::move && command.amount != 0);
      ends_[leaf] = {draws ? Sequels({0, 1}) : std::nullopt, !moves && !traits_[leaf].cuts, draws};
      variants_[leaf].emplace_back();
    }
    for (NodeId id = word.leaves(); id <= word.root(); ++id) {
      Ends& own = ends_[id] = {walk_back(id, {}, [](auto... /*child*/) {}), true, false};
      for (const NodeId child : traits_.stem(id)) {
        own.has_tip = ends_[child].has_tip || (own.has_tip && ends_[child].stays);
        own.stays &= ends_[child].stays;
      }
    }
  }

  WordGraph make() && {
    variants_[word_.root()].emplace_back();
    for (NodeId id = word_.root(); id >= word_.leaves(); --id) {
      for (const Sequels& sequels : variants_[id])
        walk_back(id, sequels, [&](std::size_t position, const Sequels& after) {
          variant_of(word_.children(id)[position], after);
        });
    }
    Word symbols;
    std::vector<double> parameters;
    Pieces<NodeId> children;
    std::vector<Sequels> by_node;
    std::vector<NodeId> firsts;
    for (NodeId id = 0; id <= word_.root(); ++id) {
      firsts.push_back(static_cast<NodeId>(by_node.size()));
      for (const Sequels& sequels : variants_[id]) {
        by_node.push_back(sequels);
        if (word_.is_leaf(id)) {
          symbols.push_back(word_.symbol(id));
          for (const double value : word_.parameters(id)) parameters.push_back(value);
          continue;
        }
        std::vector<NodeId> own(word_.children(id).begin(), word_.children(id).end());
        walk_back(id, sequels, [&](std::size_t position, const Sequels& after) {
          own[position] = firsts[own[position]] + variant_of(own[position], after);
        });
        children.add(own);
      }
    }
    WordGraph graph(word_.grammar(), std::move(symbols), std::move(parameters), std::move(children),
                    word_.places());
    graph.set_sequels(std::move(by_node));
    return graph;
  }

 private:
  struct Ends {
    Sequels first;  ///< The segments that start where it does.
    bool stays;     ///< Whether what follows it starts there too.
    bool has_tip;   ///< Whether a segment ends where it does.
  };

  /// Calls `visit(position, sequels)` for each child but the brackets, from the last. Returns the
  /// sequels of the node's start.
  template <class Visit>
  Sequels walk_back(NodeId id, Sequels ahead, const Visit& visit) const {
    const std::span<const NodeId> children = word_.children(id);
    std::vector<Sequels> after_branches;
    for (std::size_t position = children.size(); position-- > 0;) {
      const NodeId child = children[position];
      if (child == kClose) {
        const PiecePlace* const piece = word_.place_of(id, position);
        after_branches.push_back(
            std::exchange(ahead, piece != nullptr ? piece->sequels : std::nullopt));
      } else if (child != kOpen) {
        visit(position, traits_[child].cuts ? std::nullopt : ahead);
        ahead =
            either_of(ends_[child].first, ahead && ends_[child].stays
                                              ? Sequels(ahead->entered_with(traits_[child].width))
                                              : std::nullopt);
      } else if (!after_branches.empty()) {
        ahead = either_of(ahead, after_branches.back());
        after_branches.pop_back();
      }
    }
    return ahead;
  }

  /// Adds the variant if it is new. A node that has very many makes do with the nearest.
  NodeId variant_of(NodeId id, const Sequels& given) {
    constexpr std::size_t kMostVariants = 256;
    const Sequels sequels = ends_[id].has_tip ? given : std::nullopt;
    std::vector<Sequels>& known = variants_[id];
    if (known.size() < kMostVariants && std::ranges::count(known, sequels) == 0)
      known.push_back(sequels);
    const auto distance = [&](const Sequels& other) {
      return !sequels || !other ? (sequels == other ? 0 : HUGE_VALF)
                                : std::abs(sequels->set - other->set) +
                                      std::abs(sequels->inherited - other->inherited);
    };
    return static_cast<NodeId>(std::ranges::min_element(known, {}, distance) - known.begin());
  }

  const WordGraph& word_;
  GraphTraits traits_;
  std::vector<Ends> ends_;
  std::vector<std::vector<Sequels>> variants_;
};

}  // namespace

WordGraph with_sequels(const WordGraph& word) { return SequelFinder(word).make(); }

}  // namespace lsys
