#include "scene/solid/retracing.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "scene/descent.hpp"

namespace lsys {
namespace {

bool are_alike(const SolidPart& one, const SolidPart& other) {
  using Numbers = std::array<double, 12>;
  return one.width == other.width &&
         std::ranges::equal(std::bit_cast<Numbers>(one.frame), std::bit_cast<Numbers>(other.frame));
}

}  // namespace

std::vector<NodeId> find_families(const SolidGraph& graph) {
  constexpr std::size_t kMostCandidates = 24;
  std::vector<NodeId> families(graph.root() + 1);
  std::iota(families.begin(), families.end(), 0);
  std::vector<NodeId> latest = families;  // By family.
  const auto covers = [&](const SolidPart& part, const SolidPart& earlier) {
    if (!are_alike(part, earlier)) return false;
    if (families[part.node] == families[earlier.node]) return part.node >= earlier.node;
    // A node of one shape has dissolved into its parent.
    return std::ranges::any_of(graph.parts(part.node), [&](const SolidPart& inner) {
      return inner.node == earlier.node && are_alike(inner, {{}, {}, {}, -1, 0, 0, {}});
    });
  };
  for (NodeId node = kernels::kNothing + 1; node <= graph.root(); ++node) {
    if (graph[node].is_steered) continue;
    std::vector<NodeId> candidates{node};
    for (std::size_t i = 0; i < std::min(candidates.size(), kMostCandidates); ++i) {
      const NodeId earlier = latest[families[candidates[i]]];
      if (i > 0 && std::ranges::all_of(graph.parts(earlier), [&](const SolidPart& wanted) {
            return std::ranges::any_of(graph.parts(node),
                                       [&](const SolidPart& part) { return covers(part, wanted); });
          })) {
        latest[families[node] = families[earlier]] = node;
        break;
      }
      for (const SolidPart& part : graph.parts(candidates[i])) {
        if (part.node > kernels::kNothing && std::ranges::count(candidates, part.node) == 0)
          candidates.push_back(part.node);
      }
    }
  }
  return families;
}

bool Retracing::is_common(const SceneTables& tables) {
  constexpr std::size_t kTried = 2048;
  Retracing seen(tables, 8 * kTried * sizeof(Slot));
  std::vector opened{tables.root};
  for (std::size_t i = 0; i < std::min(opened.size(), kTried); ++i) {
    const kernels::Instance3<double> parent = opened[i];
    kernels::for_each_child(parent, tables.parts.data(), tables.nodes[parent.node].parts,
                            tables.steering, [&](const auto& child) {
                              if (child.is_node() && seen.is_new(child)) opened.push_back(child);
                            });
  }
  return 16 * seen.latecomers_ > opened.size();
}

Retracing::Retracing(const SceneTables& tables, std::size_t memory)
    : tables_(tables),
      newer_(std::bit_floor(std::clamp<std::size_t>(memory / 2 / sizeof(Slot), 4, 1 << 20))) {}

Retracing::Slot& Retracing::slot_for(std::uint64_t key, std::vector<Slot>& slots) {
  std::size_t place = key >> 1 & (slots.size() - 1);
  while (slots[place].key != 0 && slots[place].key != key) place = (place + 1) & (slots.size() - 1);
  return slots[place];
}

bool Retracing::is_new(const kernels::Instance3<double>& instance) {
  constexpr double kCellsInAStep = 1024;
  const NodeFacts& facts = tables_.facts[instance.node];
  const kernels::Axes<double> pose = instance.frame.then(facts.from_graph);
  const double step = pose.heading.length();
  CellKey key(std::uint64_t{facts.family} << 32 | std::bit_cast<std::uint32_t>(instance.width));
  key.add(kCellsInAStep * std::log2(step));
  for (const kernels::Vector3& vector : {pose.heading, pose.left, pose.up, pose.position}) {
    for (const double part : {vector.x, vector.y, vector.z}) key.add(part * (kCellsInAStep / step));
  }
  Slot& slot = slot_for(key.value(), newer_);
  const NodeId earlier = slot.key != 0 ? slot.node : slot_for(key.value(), older_).node;
  latecomers_ += earlier > facts.source ? 1 : 0;
  if (earlier >= facts.source) return false;
  slot = {key.value(), facts.source};
  if (2 * ++used_ == newer_.size()) {
    std::swap(newer_, older_);
    newer_.assign(2 * std::exchange(used_, 0), {});
  }
  return true;
}

}  // namespace lsys
