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

std::uint64_t count_by_trees(Engine& engine, const Figure& figure) {
  Forest forest(engine, figure.grammar, {figure.content, false});
  std::uint64_t records = 0;
  for (TreeStream trees(forest, figure.grammar, figure.derivation.seed, figure.derivation.on_work);
       trees.next();) {
    const std::uint32_t more = forest.count_records().back();
    figure.emitted(more);
    records += more;
  }
  return records;
}

}  // namespace lsys
