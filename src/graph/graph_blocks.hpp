// Streaming the graph's word. Its short nodes are cached blocks, which the passes expand as they do
// those of a fixed grammar. The host only opens the few nodes above them.
#pragma once

#include <limits>
#include <span>

#include "graph/word_graph.hpp"
#include "word/derivation.hpp"

namespace lsys {

/// A graph with at most this many leaves always has blocks.
inline constexpr std::size_t kMostBlocks = std::numeric_limits<kernels::Token>::max();

/// For the word that `nodes` make together, by blocks of at most `longest` symbols. With strides, a
/// step rewrites those into a token for each leaf that the turtle needs. If either would be too
/// many, its tokens are symbols with their parameters. The graph must outlive it.
Derivation derive_from_graph(const WordGraph& graph, std::span<const NodeId> nodes,
                             std::size_t longest, Shortcut shortcut = Shortcut::blocks);

}  // namespace lsys
