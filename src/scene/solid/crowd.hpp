// The instances that the host holds on its way down a scene graph, and ways to keep them few.
#pragma once

#include <optional>
#include <vector>

#include "scene/solid/scene_tables.hpp"

namespace lsys {

/// An instance in the frame of a buffer's lens, and where it can show.
struct Seen {
  kernels::Instance3<double> instance;  ///< A triangle's breadth is in that frame too.
  kernels::Box bounds;                  ///< The first and last samples of the band that it meets.
  std::int64_t nearness;                ///< None of it is nearer.
  double radius;                        ///< On the picture.
  double gain;                          ///< The lens's.
  bool is_too_near;           ///< Whether it must be opened for lying near the eye or across a cut.
  bool is_outermost = false;  ///< See `mark_rim`.

  bool is_node() const { return instance.is_node(); }

  /// Nothing if it is out of view.
  static std::optional<Seen> of(const kernels::Instance3<double>& instance,
                                const SceneTables& tables, const kernels::GBuffer& buffer);
};

/// Instances in view. In a flat figure they are in the order of drawing.
using Crowd = std::vector<Seen>;

/// The length of its axes.
double scale_of(const kernels::Instance3<double>& instance);

/// The middle of what it covers.
kernels::Vector3 middle_of(const Seen& seen, const SceneTables& tables);

std::size_t count_nodes(const Crowd& crowd);
// These two look at the nodes of a crowd: their mean radius, and how far they spread toward the
// eye.
double mean_radius(const Crowd& crowd);
double depth_of(const Crowd& crowd);

/// Lets the nodes, or else the shapes, stand in for others of about their size, place and pose, and
/// count for them all. With a `cell` of 0, it merges only copies that coincide.
void merge_by_cells(Crowd& crowd, const SceneTables& tables, bool of_nodes, double cell);

}  // namespace lsys
