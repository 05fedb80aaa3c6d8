#include "scene/solid/work_estimate.hpp"

#include <algorithm>

namespace lsys {
namespace {

// Measured: opening a node takes about as long as drawing this much of a tube, in samples.
constexpr double kLengthOfAnOpening = 12;
constexpr double kHairlineOfAnOpening = 80;

}  // namespace

std::vector<WorkEstimate> estimate_work(const SceneTables& tables, const kernels::Detail& detail,
                                        double samples_per_step, bool is_widened) {
  std::vector<WorkEstimate> work(tables.nodes.size());
  for (std::uint32_t id = kernels::kNothing + 1; id < work.size(); ++id) {
    const kernels::SceneNode& node = tables.nodes[id];
    const auto scale =
        static_cast<float>(std::min(tables.facts[id].steps * samples_per_step, 1e15));
    if (detail.is_small(node, scale, is_widened ? 1e30F : 1, false) || detail.is_ball(node, scale))
      continue;
    const bool has_hairlines = !is_widened && node.widest * scale < kernels::kHairline;
    WorkEstimate sum{1, 0};
    for (const auto& part :
         std::span(tables.float_parts).subspan(node.parts.first, node.parts.length)) {
      const double length = part.frame.heading.length();
      if (part.node > kernels::kNothing) {
        const double size =
            length * tables.facts[part.node].half.length() / tables.facts[id].half.length();
        sum.work += work[part.node].work;
        sum.crowding += work[part.node].crowding * size * size * (tables.is_flat ? 1 : size);
      } else if (part.node != kernels::kNothing) {
        sum.work += std::min(length * scale, 1e4) /
                    (has_hairlines ? kHairlineOfAnOpening : kLengthOfAnOpening);
      }
    }
    work[id] = {std::min(sum.work, 1e100), std::clamp(sum.crowding, 1.0, 1e100)};
  }
  return work;
}

}  // namespace lsys
