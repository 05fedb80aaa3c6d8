#include "geometry/tree/tree_tracer.hpp"

namespace lsys {

kernels::Steered steered_turtle(const kernels::Space& space, const Grammar& grammar,
                                const kernels::Axes<double>& camera) {
  const auto [x, y, z, susceptibility] = grammar.system.tropism.value_or(std::array<double, 4>{});
  return {space, camera.direction({0, 1, 0}), camera.direction({x, y, z}), susceptibility,
          grammar.uses({Action::scale_angle})};
}

kernels::Steered::Transform first_state(const System& system, const kernels::Axes<double>& camera) {
  const kernels::Axes<double> axes = camera.then(first_axes(system));
  return {{axes, first_width(system), {}}, axes.heading, axes.left};
}

}  // namespace lsys
