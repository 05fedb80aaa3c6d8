// Measuring what each node of a scene covers, and in which colours.
//
// The sum of its primitives' areas would be too large, since they overlap. So each node keeps some
// probes: lines that meet it, drawn evenly from all such lines. A parent takes its probes from its
// children's, and traces each through the other children. A line that meets m of them counts 1/m,
// which is the estimator of a union by Karp, Luby and Madras (1989), and takes the colour in front.
#pragma once

#include "scene/solid/scene_tables.hpp"

namespace lsys {

/// Fills in the stand-ins, and each node's spread, area and packing. The result does not depend on
/// the number of workers.
void measure_stand_ins(SceneTables& tables, Workers& workers);

}  // namespace lsys
