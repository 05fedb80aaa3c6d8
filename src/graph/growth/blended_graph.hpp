#pragma once

#include <optional>

#include "graph/graph_builder.hpp"
#include "graph/growth/last_round.hpp"

namespace lsys {

/// The older generation's graph, with the commands of each leaf while it grows. A node stands once
/// for each of the surroundings that make a difference to it.
struct BlendedGraph {
  Pieces<GrowingCommand> commands;  ///< By leaf.
  Pieces<NodeId> children;          ///< As in a WordGraph.
};

/// Unset if that outgrows the engine's memory, or if a corner grows, which a graph cannot show.
std::optional<BlendedGraph> blend_graph(const ModuleGraph& graph, const TwoGenerations& rules,
                                        Engine& engine, std::uint64_t seed);

}  // namespace lsys
