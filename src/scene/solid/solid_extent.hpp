// Where a solid figure lies, from its graph.
#pragma once

#include "kernels/base/camera.hpp"
#include "kernels/turtle/extent.hpp"
#include "lsys/system.hpp"
#include "scene/solid/solid_graph.hpp"

namespace lsys {

class SolidExtents {
 public:
  /// Throws an InputError where it leaves the range of a double. The graph must outlive this.
  SolidExtents(const SolidGraph& graph, const System& system);

  // The sums of these extents are right only as means for each segment.
  /// With polygons and widths. A picture should not wait for the last digits.
  kernels::Extent for_framing() { return measure(true); }
  /// Without widths.
  kernels::Extent exactly(bool with_polygons);

  /// The box that the camera sees, polygons included. It is in world units.
  kernels::Box as_seen(const kernels::Camera<double>& seen_by, bool with_widths);

  /// False once some search has been cut short, which leaves its result slightly off.
  bool is_tight() const { return is_tight_; }

 private:
  kernels::Extent measure(bool with_polygons);
  double reach(const kernels::Vector3& direction, bool with_polygons, bool with_widths);

  const SolidGraph& graph_;
  kernels::Axes<double> to_world_;
  double step_;
  bool is_exact_ = false;
  bool is_tight_ = true;
};

}  // namespace lsys
