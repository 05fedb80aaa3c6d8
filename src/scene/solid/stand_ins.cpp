#include "scene/solid/stand_ins.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <tuple>

#include "scene/solid/mosaic.hpp"
#include "scene/solid/probe_tracer.hpp"

namespace lsys {
namespace {

// Errors average out over the nodes of a level, so a scene of many nodes needs few probes for each.
constexpr std::size_t kProbesInAll = 40'000;
constexpr std::size_t kFewestProbes = 16;
constexpr std::size_t kMostProbes = 512;
// A node of so few primitives is as quick to draw exactly.
constexpr double kLog2FewShapes = 2.1;
// A mosaic's pieces are about as much smaller than it as the walk's stand-ins are than the least
// node that decides their Packing. Too few would tell little.
constexpr float kMosaicPerPiece = 12;
constexpr std::size_t kFewestPieces = 64;
constexpr std::size_t kMostPieces = 2048;

/// What a parent needs of a node, in the node's frame.
struct Survey {
  Moments moments;
  /// Sorted by look, so that every so many of them are an even sample of the colours.
  std::vector<Probe> probes;
  std::vector<float> weights_so_far;
  /// If it is a Mosaic: the nodes among its pieces, and their gain.
  std::vector<std::uint32_t> pieces;
  float gain = 1;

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
      const float shift =
          summed / static_cast<float>(count * pieces.size()) * static_cast<float>(child);
      float kept = 0;
      for (; place < pieces[child].area; place += summed / static_cast<float>(count)) {
        // Like children must pass on different probes, or a few levels would leave only one.
        const float share = (place + shift) / pieces[child].area;
        Probe probe = probe_of(tracer_.children()[child], share - std::floor(share));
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
    if (survey.moments.area < kOverlapping * summed) cast_lines(count / 2, weighted);
    // Probes miss a few overlaps. Over hundreds of levels, that would add up to more than the disc
    // that holds the node, and then to more than a float.
    survey.moments.area = std::min(survey.moments.area, std::numbers::pi_v<float>);
    survey.moments.allow_for_overlap(summed, tables_.is_flat);
    keep_probes(weighted);

    kernels::StandIn& stand_in = tables_.stand_ins[node_];
    survey.moments.describe(stand_in, tables_.is_flat);
    choose_looks(stand_in);
    const NodeFacts& facts = tables_.facts[node_];
    node.area = survey.moments.area;
    // A long and faint limb hardly widens the ellipsoid, but should not be lost in it.
    node.spread = facts.log2_shapes < kLog2FewShapes
                      ? HUGE_VALF
                      : std::max(survey.moments.spread(), facts.half.length() / 3);
    if (facts.log2_shapes >= std::log2(kFewestPieces)) node.packing = kernels::Packing::loose;
    // Fainter ellipses hardly hide each other. A scene of many nodes has time only for its tilings.
    const float least_density = count > kFewestProbes ? 0.1F : 0.4F;
    if (survey.moments.area > kApart * summed &&
        survey.moments.density(tables_.is_flat) > least_density)
      measure_mosaic();
  }

 private:
  /// Parts count as lying apart if their union has this share of their summed area.
  static constexpr float kApart = 0.93F;

  /// Below this share, the errors of inherited probes would multiply from level to level.
  static constexpr float kOverlapping = 0.8F;

  /// Measures the area afresh, by lines spread evenly over the node's box, if enough of them can
  /// meet it.
  void cast_lines(std::size_t count, std::vector<std::pair<Probe, float>>& weighted) {
    constexpr float kLeastShareOfBox = 0.15F;
    constexpr std::size_t kFewestLines = 64;
    const NodeFacts& facts = tables_.facts[node_];
    const auto [a, b, c] = facts.half;
    float& area = surveys_[node_].moments.area;
    if (count < kFewestLines ||
        area < kLeastShareOfBox * (tables_.is_flat ? 4 * a * b : 2 * (a * b + b * c + c * a)))
      return;
    std::vector<std::pair<Probe, float>> hits;
    float sum = 0;
    // Roberts's sequence of low discrepancy, in four dimensions.
    constexpr std::array kSteps{0.8566749F, 0.7338919F, 0.6287067F, 0.5385973F};
    std::array shares{chance_.share(), chance_.share(), chance_.share(), chance_.share()};
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < 4; ++k)
        shares.at(k) = std::fmod(shares.at(k) + kSteps.at(k), 1.0F);
      const float z = tables_.is_flat ? 1 : 2 * shares[2] - 1;
      const auto around = kernels::cos_and_sin(360 * shares[3]) * std::sqrt(1 - z * z);
      Probe probe{facts.center, {around.x, around.y, z}, {}};
      const kernels::Axes<float> seen = frame_along(probe);
      const Moments::Vector right{seen.heading.x, seen.left.x, seen.up.x};
      const Moments::Vector up{seen.heading.y, seen.left.y, seen.up.y};
      const auto reach = [&](const Moments::Vector& way) {
        return std::min(facts.half.dot({std::abs(way.x), std::abs(way.y), std::abs(way.z)}),
                        1 + facts.center.length());
      };
      probe.point = probe.point + right * (reach(right) * (2 * shares[0] - 1)) +
                    up * (reach(up) * (2 * shares[1] - 1));
      if (tracer_.trace(probe, tracer_.children().size(), chance_) > 0)
        sum += hits.emplace_back(probe, 4 * reach(right) * reach(up)).second;
    }
    if (hits.empty()) return;
    area = sum / static_cast<float>(count);
    weighted = std::move(hits);
  }

  void measure_mosaic() {
    Survey& survey = surveys_[node_];
    const Moments& whole = survey.moments;
    if (!tables_.is_flat && !whole.is_plane()) return;
    const float largest = whole.spread() / kMosaicPerPiece;
    std::vector<ProbeTracer::Instance> cut(tracer_.children().begin(), tracer_.children().end());
    std::vector<Moments> pieces;
    std::vector<std::uint32_t> nodes;
    float summed = 0;
    for (std::size_t next = 0; next < cut.size(); ++next) {
      const ProbeTracer::Instance one = cut[next];
      if (one.is_node() && cut.size() < kMostPieces &&
          surveys_[one.node].moments.spread() * one.frame.heading.length() > largest) {
        std::ranges::copy(tracer_.children_of(one), std::back_inserter(cut));
        continue;
      }
      summed += pieces.emplace_back(moments_of(one)).area;
      if (one.is_node()) nodes.push_back(one.node);
    }
    if (whole.area < kApart * summed || pieces.size() < kFewestPieces) return;
    const Mosaic mosaic(whole, pieces, tables_.is_flat);
    if (mosaic.is_packed()) tables_.nodes[node_].packing = kernels::Packing::packed;
    survey.gain = mosaic.gain();
    std::ranges::sort(nodes);
    std::ranges::unique_copy(nodes, std::back_inserter(survey.pieces));
  }

  Moments moments_of(const ProbeTracer::Instance& child) const {
    if (child.is_node()) return surveys_[child.node].moments.placed(child.frame);
    const Shape::Placed placed = tracer_.place(child);
    return placed.shape.moments(placed, tables_.is_flat);
  }

  Probe probe_of(const ProbeTracer::Instance& child, float share) {
    if (!child.is_node()) {
      const Shape::Placed placed = tracer_.place(child);
      Probe own = placed.shape.probe(placed, tables_.is_flat, chance_);
      own.lineage = child.lineage;
      own.lineage.texel = placed.shape.texel_at(placed, own.point, chance_);
      return own;
    }
    const Probe& own = surveys_[child.node].probe_at(share);
    const auto toward_eye = child.frame.direction(own.toward_eye);
    return {child.frame.point(own.point), toward_eye * (1 / toward_eye.length()),
            child.lineage.then(own.lineage)};
  }

  void keep_probes(std::vector<std::pair<Probe, float>>& weighted) {
    std::ranges::stable_sort(weighted, {}, [](const auto& one) {
      const kernels::Lineage& lineage = one.first.lineage;
      return std::array<int, 4>{lineage.is_polygon, lineage.colour.sets, lineage.colour.index,
                                lineage.texel};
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

  SceneTables& tables_;
  std::vector<Survey>& surveys_;
  std::uint32_t node_;
  ProbeTracer tracer_;
  Chance chance_;
};

/// Each node takes the mean gain of the mosaics that it is a piece of.
void apply_gains(SceneTables& tables, std::span<const Survey> surveys) {
  std::vector<float> sums(surveys.size());
  std::vector<float> counts(surveys.size());
  for (const Survey& survey : surveys) {
    for (const std::uint32_t piece : survey.pieces) {
      sums[piece] += survey.gain;
      ++counts[piece];
    }
  }
  for (std::size_t node = 0; node < surveys.size(); ++node) {
    if (counts[node] > 0)
      surveys[node].moments.describe(tables.stand_ins[node], tables.is_flat,
                                     sums[node] / counts[node]);
  }
}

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
  apply_gains(tables, surveys);
}

}  // namespace lsys
