#include "geometry/tree/tree_tracer.hpp"

namespace lsys {

kernels::Steered steered_turtle(const kernels::Space& space, const Grammar& grammar,
                                const kernels::Axes<double>& camera) {
  const auto [x, y, z, susceptibility] = grammar.system.tropism.value_or(std::array<double, 4>{});
  kernels::Pulls pulls;
  for (std::size_t i = 0; i < grammar.system.pulls.size(); ++i) {
    const Pull& pull = grammar.system.pulls[i];
    const auto [cos, sin] = kernels::unit_vector(pull.angle);
    pulls.all.at(i) = {
        camera.direction({pull.direction[0], pull.direction[1], pull.direction[2]}).as<float>(),
        static_cast<float>(cos), static_cast<float>(sin), pull.kind};
  }
  return {space,          camera.direction({0, 1, 0}),         camera.direction({x, y, z}),
          susceptibility, grammar.uses({Action::scale_angle}), pulls};
}

kernels::Steered::Transform first_state(const System& system, const kernels::Axes<double>& camera) {
  const kernels::Axes<double> axes = camera.then(first_axes(system));
  kernels::Steered::Transform state{
      {axes, first_width(system), first_colour(system)}, axes.heading, axes.left};
  for (std::size_t i = 0; i < system.pulls.size(); ++i)
    state.elasticities.at(i) = static_cast<float>(system.pulls[i].elasticity);
  return state;
}

}  // namespace lsys
