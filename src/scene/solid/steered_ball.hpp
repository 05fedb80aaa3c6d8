// A bound on a steered node that holds in any pose. `$` only rolls the turtle about its heading,
// and a bend tilts it by a known angle at most, so a ball whose centre lies on the heading survives
// both.
#pragma once

#include "scene/solid/solid_graph.hpp"

namespace lsys {

/// The ball of a node with these parts, whose own nodes are finished.
SteeredBall steered_ball(const SolidGraph& graph, std::span<const SolidPart> parts);

}  // namespace lsys
