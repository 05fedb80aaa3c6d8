// Finding one segment of a figure by its number: a walk down the graph that the counts steer.
#pragma once

#include <gmpxx.h>

#include <vector>

#include "graph/word_graph.hpp"

namespace lsys {

/// The nodes that the turtle goes through from its start to that segment, leaving out the branches
/// that close on the way. The last is the leaf that draws it. The grammar must have balanced
/// successors, and the figure that segment.
std::vector<NodeId> path_to_segment(const WordGraph& graph, mpz_class segment);

/// Of some children of a node: those outside the branches that close among them.
std::vector<NodeId> without_closed_branches(std::span<const NodeId> nodes);

}  // namespace lsys
