#pragma once

#include <vector>

#include "graph/numberer.hpp"
#include "graph/word_graph.hpp"

namespace lsys {

/// Makes the nodes of a WordGraph, children first, so that equal nodes are one.
class NodeMaker {
 public:
  /// Stands for an empty word.
  static constexpr NodeId kErased = 0xFFFF'FFFF;

  explicit NodeMaker(std::size_t leaves) : leaves_(static_cast<NodeId>(leaves)) {}

  /// `node_for(item)` gives the child that an item stands for.
  template <class NodeFor>
  NodeId make(std::span<const std::uint32_t> items, const NodeFor& node_for) {
    gather(items, node_for);
    if (children_.size() > 1) return leaves_ + nodes_.number(children_);
    return children_.empty() ? kErased : children_[0];
  }

  /// The children of all nodes, with the root's last.
  template <class NodeFor>
  Pieces<NodeId> make_root(std::span<const std::uint32_t> items, const NodeFor& node_for) && {
    gather(items, node_for);
    Pieces<NodeId> lists = std::move(nodes_).take_lists();
    lists.add(children_);
    return lists;
  }

 private:
  template <class NodeFor>
  void gather(std::span<const std::uint32_t> items, const NodeFor& node_for) {
    children_.clear();
    for (const std::uint32_t item : items) {
      if (const NodeId child = node_for(item); child != kErased) children_.push_back(child);
    }
  }

  NodeId leaves_;
  Numberer<NodeId> nodes_;
  std::vector<NodeId> children_;
};

}  // namespace lsys
