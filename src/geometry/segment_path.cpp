#include "geometry/segment_path.hpp"

#include <algorithm>

namespace lsys {
namespace {

struct Drawn {
  mpz_class segments;  ///< Held at a ceiling, so that long numbers are few.
  bool cuts = false;   ///< Whether it cuts the rest of its branch.
};

/// Calls `visit(place)` for each child that is not cut away, until that returns false. Returns
/// whether the children cut the rest of their parent's branch.
template <class Visit>
bool for_each_uncut(std::span<const NodeId> children, const std::vector<Drawn>& drawn,
                    const Visit& visit) {
  int depth_in_cut = -1;  // Negative outside a cut.
  for (std::size_t place = 0; place < children.size(); ++place) {
    const NodeId child = children[place];
    if (depth_in_cut >= 0) {
      depth_in_cut += child == kOpen ? 1 : child == kClose ? -1 : 0;
    } else if (!visit(place)) {
      break;
    } else if (drawn[child].cuts) {
      depth_in_cut = 0;
    }
  }
  return depth_in_cut >= 0;
}

std::vector<Drawn> count_drawn(const WordGraph& graph, const mpz_class& ceiling) {
  std::vector<Drawn> drawn(graph.size().nodes);
  for (NodeId leaf = 0; leaf < graph.leaves(); ++leaf) {
    const Letter& letter = graph.grammar().letters[graph.symbol(leaf)];
    drawn[leaf] = {draws(letter) ? 1 : 0, letter.command.action == Action::cut};
  }
  for (NodeId id = graph.leaves(); id <= graph.root(); ++id) {
    const std::span<const NodeId> children = graph.children(id);
    drawn[id].cuts = for_each_uncut(children, drawn, [&](std::size_t place) {
      drawn[id].segments += drawn[children[place]].segments;
      return true;
    });
    if (drawn[id].segments > ceiling) drawn[id].segments = ceiling;
  }
  return drawn;
}

}  // namespace

std::vector<NodeId> without_closed_branches(std::span<const NodeId> nodes) {
  std::vector<NodeId> stem;
  std::vector<std::size_t> opened_at;
  for (const NodeId node : nodes) {
    if (node == kOpen) {
      opened_at.push_back(stem.size());
    } else if (node == kClose) {
      stem.resize(opened_at.back());
      opened_at.pop_back();
    } else {
      stem.push_back(node);
    }
  }
  return stem;
}

std::vector<NodeId> path_to_segment(const WordGraph& graph, mpz_class segment) {
  const std::vector<Drawn> drawn = count_drawn(graph, segment + 1);
  std::vector<NodeId> path;
  NodeId node = graph.root();
  while (!graph.is_leaf(node)) {
    const std::span<const NodeId> children = graph.children(node);
    std::size_t holder = 0;
    for_each_uncut(children, drawn, [&](std::size_t place) {
      const mpz_class& held = drawn[children[holder = place]].segments;
      if (segment < held) return false;
      segment -= held;
      return true;
    });
    std::ranges::copy(without_closed_branches(children.first(holder)), std::back_inserter(path));
    node = children[holder];
  }
  path.push_back(node);
  return path;
}

}  // namespace lsys
