#include "scene/solid/stand_ins.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <tuple>

#include "scene/solid/moments.hpp"
#include "scene/solid/probe_tracer.hpp"

namespace lsys {
namespace {

// Errors average out over the nodes of a level, so a scene of many nodes needs few probes for each.
constexpr std::size_t kProbesInAll = 40'000;
constexpr std::size_t kFewestProbes = 16;
constexpr std::size_t kMostProbes = 512;
// A node of so few primitives is as quick to draw exactly.
constexpr double kLog2FewShapes = 2.1;
// In a node of this many, a primitive is smaller than the steps that look for gaps.
constexpr double kLog2ShapesOfATiling = 10;

/// What a parent needs of a node, in the node's frame.
struct Survey {
  Moments moments;
  /// Sorted by look, so that every so many of them are an even sample of the colours.
  std::vector<Probe> probes;
  std::vector<float> weights_so_far;

  /// `share` is from 0 up to 1.
  const Probe& probe_at(float share) const {
    const auto found = std::ranges::upper_bound(weights_so_far, share * weights_so_far.back());
    return probes[std::min<std::size_t>(found - weights_so_far.begin(), probes.size() - 1)];
  }
};

class Surveyor {
 public:
  Surveyor(SceneTables& tables, std::vector<Survey>& surveys, std::uint32_t node)
      : tables_(tables), surveys_(surveys), node_(node), tracer_(tables, node), chance_(node) {}

  void measure(std::size_t count) {
    std::vector<Moments> pieces;
    float summed = 0;
    for (const auto& child : tracer_.children())
      summed += pieces.emplace_back(moments_of(child)).area;
    kernels::SceneNode& node = tables_.nodes[node_];
    if (!(summed > 1e-30F)) return;  // It covers nothing, so the walk drops it.

    Survey& survey = surveys_[node_];
    std::vector<std::pair<Probe, float>> weighted;
    float place = chance_.share() * summed / static_cast<float>(count);
    for (std::size_t child = 0; child < pieces.size(); ++child) {
      const std::size_t before = weighted.size();
      float kept = 0;
      for (; place < pieces[child].area; place += summed / static_cast<float>(count)) {
        Probe probe = probe_of(tracer_.children()[child], place / pieces[child].area);
        const float weight = 1 / static_cast<float>(1 + tracer_.trace(probe, child, chance_));
        kept += weighted.emplace_back(probe, weight).second;
      }
      place -= pieces[child].area;
      if (weighted.size() > before)
        pieces[child].area *= kept / static_cast<float>(weighted.size() - before);
      survey.moments = survey.moments + pieces[child];
    }
    if (weighted.empty()) {
      survey = {};
      return;
    }
    // Probes miss a few overlaps. Over hundreds of levels, that would add up to more than the disc
    // that holds the node, and then to more than a float.
    survey.moments.area = std::min(survey.moments.area, std::numbers::pi_v<float>);
    keep_probes(weighted);

    kernels::StandIn& stand_in = tables_.stand_ins[node_];
    survey.moments.describe(stand_in, tables_.is_flat);
    choose_looks(stand_in);
    const NodeFacts& facts = tables_.facts[node_];
    node.area = survey.moments.area;
    // A long and faint limb hardly widens the ellipsoid, but should not be lost in it.
    node.spread = facts.log2_shapes < kLog2FewShapes
                      ? HUGE_VALF
                      : std::max(spread_of(stand_in.shape), facts.half.length() / 3);
    if (facts.log2_shapes < kLog2ShapesOfATiling) return;
    const bool may_tile =
        survey.moments.area > 0.97F * summed && survey.moments.density(tables_.is_flat) > 0.5F;
    node.packing = may_tile && has_no_gaps(stand_in.shape) ? kernels::Packing::packed
                                                           : kernels::Packing::loose;
  }

 private:
  Moments moments_of(const ProbeTracer::Instance& child) const {
    if (child.is_node()) return surveys_[child.node].moments.placed(child.frame);
    const Shape::Placed placed = tracer_.place(child);
    return placed.shape.moments(placed, tables_.is_flat);
  }

  Probe probe_of(const ProbeTracer::Instance& child, float share) {
    if (!child.is_node()) {
      const Shape::Placed placed = tracer_.place(child);
      const Probe own = placed.shape.probe(placed, tables_.is_flat, chance_);
      return {own.point, own.toward_eye, child.lineage};
    }
    const Probe& own = surveys_[child.node].probe_at(share);
    const auto toward_eye = child.frame.direction(own.toward_eye);
    return {child.frame.point(own.point), toward_eye * (1 / toward_eye.length()),
            child.lineage.then(own.lineage)};
  }

  void keep_probes(std::vector<std::pair<Probe, float>>& weighted) {
    std::ranges::stable_sort(weighted, {}, [](const auto& one) {
      const kernels::Lineage& lineage = one.first.lineage;
      return std::tuple(lineage.is_polygon, lineage.colour.sets, lineage.colour.index);
    });
    Survey& survey = surveys_[node_];
    float so_far = 0;
    for (const auto& [probe, weight] : weighted) {
      survey.probes.push_back(probe);
      survey.weights_so_far.push_back(so_far += weight);
    }
  }

  void choose_looks(kernels::StandIn& stand_in) {
    constexpr std::uint32_t kLooks = kernels::StandIn::kLooks;
    constexpr std::uint32_t kInGroup = kernels::SplatShape::kLooks;
    const float offset = chance_.share();
    for (std::uint32_t i = 0; i < kLooks; ++i) {
      // Neighbours in a group lie far apart in the sorted probes.
      const std::uint32_t rank = 3 * i % kInGroup * (kLooks / kInGroup) + i / kInGroup;
      stand_in.set_lineage(
          i, surveys_[node_].probe_at((static_cast<float>(rank) + offset) / kLooks).lineage);
    }
  }

  /// Whether lines a small step from its probes meet it too. Only those at its rim may miss.
  bool has_no_gaps(const kernels::Quadric& shape) {
    constexpr int kTries = 128;
    constexpr int kMostMisses = 12;
    const float step = 1 / (24 * spread_of(shape));
    int misses = 0;
    for (int i = 0; i < kTries && misses <= kMostMisses; ++i) {
      Probe probe = surveys_[node_].probe_at((static_cast<float>(i) + 0.5F) / kTries);
      probe.point = probe.point + shape(chance_.point()) * step;
      misses += tracer_.trace(probe, tracer_.children().size(), chance_) == 0 ? 1 : 0;
    }
    return misses <= kMostMisses;
  }

  SceneTables& tables_;
  std::vector<Survey>& surveys_;
  std::uint32_t node_;
  ProbeTracer tracer_;
  Chance chance_;
};

}  // namespace

void measure_stand_ins(SceneTables& tables, Workers& workers) {
  tables.stand_ins.assign(tables.nodes.size(), {});
  std::vector<Survey> surveys(tables.nodes.size());
  std::vector<std::vector<std::uint32_t>> by_height;
  for (std::uint32_t node = kernels::kNothing + 1; node < tables.nodes.size(); ++node) {
    by_height.resize(std::max<std::size_t>(by_height.size(), tables.facts[node].height + 1));
    by_height[tables.facts[node].height].push_back(node);
  }
  const std::size_t count =
      std::clamp(kProbesInAll / tables.nodes.size(), kFewestProbes, kMostProbes);
  for (const std::vector<std::uint32_t>& nodes : by_height)
    workers.for_each(nodes.size(),
                     [&](std::size_t i) { Surveyor(tables, surveys, nodes[i]).measure(count); });
}

}  // namespace lsys
