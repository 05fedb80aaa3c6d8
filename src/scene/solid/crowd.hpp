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

  bool is_node() const { return instance.node > kernels::kNothing; }

  /// Nothing if it is out of view.
  static std::optional<Seen> of(const kernels::Instance3<double>& instance,
                                const SceneTables& tables, const kernels::GBuffer& buffer);
};

/// Instances in view. In a flat figure they are in the order of drawing.
using Crowd = std::vector<Seen>;

/// The length of its axes.
double scale_of(const kernels::Instance3<double>& instance);

std::size_t count_nodes(const Crowd& crowd);
// These two look at the nodes of a crowd: their mean radius, and how far they spread toward the
// eye.
double mean_radius(const Crowd& crowd);
double depth_of(const Crowd& crowd);

Crowd take_far_half(Crowd& crowd);

/// Lets instances stand in for others of about their size, place and pose, and count for them all,
/// as in Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail" (2007).
class Merger {
 public:
  /// It merges the nodes of a crowd, or else the primitives.
  explicit Merger(bool of_nodes) : of_nodes_(of_nodes) {}

  /// Merges by ever larger cells, until at most `most` instances are left.
  void merge(Crowd& crowd, const SceneTables& tables, std::size_t most);
  /// Whether it has had to merge some that lie apart.
  bool has_thinned() const { return cell_ > 0; }

 private:
  bool of_nodes_;
  double cell_ = 0;  // The last that sufficed.
};

}  // namespace lsys
