// A solid graph in the form that the walk reads: see kernels/draw/solid/scene_graph.hpp.
//
// Widths do not scale with a node, and some are in pixels. So what a node covers depends on the
// scale and the width that it is entered with, and it gets a scene node for each of those.
#pragma once

#include <vector>

#include "backends/workers.hpp"
#include "scene/solid/solid_graph.hpp"

namespace lsys {

/// What the host knows of a scene node, beside what the passes do.
struct NodeFacts {
  // Its box without `$` and tropism, and with its widths.
  kernels::Triple<float> center;
  kernels::Triple<float> half;
  double steps;  ///< The length of its frame's unit, in the world's steps.
  float width;   ///< That it is entered with.
  double log2_shapes;
  std::uint32_t height;
  NodeId source;                     ///< Its node of the graph.
  NodeId family;                     ///< See `find_families`.
  kernels::Axes<double> from_graph;  ///< The frame of its source, in its own.
};

struct SceneTables {
  /// `radii` are in steps. It takes about `memory` bytes at most, or else the size of the graph.
  SceneTables(const SolidGraph& graph, const kernels::Radii& radii, bool is_flat,
              std::size_t memory, Workers& workers);

  kernels::Radii radii;
  bool is_flat;
  kernels::Instance3<double> root;     ///< In the frame of the graph's root.
  kernels::Steering<double> steering;  ///< The same.
  bool has_limbs;
  std::shared_ptr<const GraphSkins> skins;
  bool retraces;  ///< See Retracing.

  // These tables are indexed by node. Children come before their parents.
  std::vector<kernels::SceneNode> nodes;
  std::vector<NodeFacts> facts;
  std::vector<kernels::StandIn> stand_ins;

  std::vector<kernels::Part<double>> parts;
  std::vector<kernels::Part<float>> float_parts;
};

}  // namespace lsys
