#include "picture/solid/scene_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "picture/solid/stand_ins.hpp"

namespace lsys {
namespace {

using kernels::Axes;
using kernels::Vector3;

// The memory for a scene node with its parts, its stand-in and the probes that measure it.
constexpr std::size_t kBytesPerNode = 2048;
// The most scene nodes for each node of the graph. Measuring more would outweigh the drawing.
constexpr std::size_t kMostVariations = 8;
constexpr std::size_t kNodesAlwaysAllowed = 3000;

class TooManyNodes : public std::exception {};

class Unfolder {
 public:
  /// Scales and widths count as equal within 1 / `grades` of an octave.
  Unfolder(const SolidGraph& graph, SceneTables& tables, double grades, std::size_t most_nodes)
      : graph_(graph), tables_(tables), grades_(grades), most_nodes_(most_nodes) {
    tables.nodes.assign(kernels::kNothing + 1, {});
    tables.facts.assign(kernels::kNothing + 1, {});
    tables.parts.clear();
    frames_.resize(kernels::kNothing + 1);
  }

  kernels::Instance3<double> unfold_root() {
    const std::uint32_t root = unfold(graph_.root(), 1, -1);
    return {.frame = frames_[root], .node = root};
  }

 private:
  double grade_of(double value) const {
    return grades_ > 0 ? std::round(std::log2(std::max(value, 1e-300)) * grades_) : 0;
  }

  /// The radius of the widest tube, in the world's steps.
  double widest_of(const SolidNode& node, float width) const {
    const TubeWidths widths = node.widths.entered_with(width);
    const kernels::Radii& radii = tables_.radii;
    return std::max(radii.of(widths.set), widths.inherited > 0 ? radii.of(-widths.inherited) : 0);
  }

  /// `scale` is the length of the node's steps, in the world's.
  std::uint32_t unfold(NodeId id, double scale, float width) {
    const SolidNode& source = graph_[id];
    const float inherited = width * source.widths.inherited;
    const double radius = source.widths.inherited > 0 ? tables_.radii.of(inherited) : 0;
    const std::tuple key(id, grade_of(scale), grade_of(radius), inherited < 0);
    if (const auto known = numbers_.find(key); known != numbers_.end()) return known->second;
    if (tables_.nodes.size() > most_nodes_) throw TooManyNodes();

    // Other occurrences of the same grade share this scene node and may be a little wider, and so
    // may their descendants.
    const double widest =
        widest_of(source, width) / scale * std::exp2(grades_ > 0 ? 2 / grades_ : 0);
    const double axial =
        source.is_steered ? source.radius : std::hypot(source.half.x, source.half.y, source.half.z);
    const double unit = std::max(axial + widest, 1e-300);
    const Vector3 origin = source.is_steered ? Vector3{0, 0, 0} : source.center;
    const Axes<double> to_units{
        {1 / unit, 0, 0}, {0, 1 / unit, 0}, {0, 0, 1 / unit}, origin * (-1 / unit)};

    std::vector<SolidPart> parts = graph_.steered_parts(id);
    std::uint32_t most_waiting = 0;
    double bent_scale = 1;  // Of the frame that the next part is relative to.
    for (SolidPart& part : parts) {
      const double part_scale =
          std::hypot(part.frame.heading.x, part.frame.heading.y, part.frame.heading.z) * bent_scale;
      if (part.node == kernels::kNothing) {
        part.frame.position = part.frame.position * (1 / unit);
        bent_scale = part_scale;
        continue;
      }
      if (part.node == kernels::kTriangle) part.amount /= unit;
      if (!SolidGraph::is_shape(part.node)) {
        part.node = unfold(part.node, std::max(scale * part_scale, 1e-200),
                           kernels::width_after(width, part.width));
        part.frame = part.frame.then(frames_[part.node]);
        most_waiting = std::max(most_waiting, tables_.nodes[part.node].most_waiting);
      }
      part.frame = to_units.then(part.frame);
    }
    deal_layers(parts);

    const auto in_units = [&](const Vector3& vector) { return (vector * (1 / unit)).as<float>(); };
    const auto waiting = std::ranges::count_if(
        parts, [](const SolidPart& part) { return !SolidGraph::is_shape(part.node); });
    tables_.nodes.push_back(
        {.half = in_units(source.is_steered ? Vector3{axial, axial, axial} : source.half),
         .radius = 1,
         .parts = {static_cast<std::uint32_t>(tables_.parts.size()),
                   static_cast<std::uint32_t>(parts.size())},
         .spread = 0,
         .area = 0,
         .widest = static_cast<float>(widest / unit),
         .axial = static_cast<float>(axial / unit),
         .packing = kernels::Packing::unknown,
         .most_waiting = most_waiting + static_cast<std::uint32_t>(waiting)});
    tables_.facts.push_back({in_units(source.center - origin),
                             in_units(source.half + Vector3{widest, widest, widest}), unit * scale,
                             width, source.log2_shapes, source.height});
    tables_.parts.insert(tables_.parts.end(), parts.begin(), parts.end());
    frames_.push_back({{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}, origin});
    return numbers_[key] = static_cast<std::uint32_t>(tables_.nodes.size() - 1);
  }

  /// A part gets layers about in proportion to how much the walk will draw of it.
  static void deal_layers(std::vector<SolidPart>& parts) {
    constexpr double kLeastShare = 0.02;
    const auto need = [&](const SolidPart& part) {
      if (SolidGraph::is_shape(part.node)) return kLeastShare;
      return std::clamp(part.frame.heading.dot(part.frame.heading), kLeastShare, 1.0);
    };
    double total = 0;
    for (const SolidPart& part : parts) total += need(part);
    double before = 0;
    for (SolidPart& part : parts) {
      part.layers = {static_cast<float>(before / total), static_cast<float>(need(part) / total)};
      before += need(part);
    }
  }

  const SolidGraph& graph_;
  SceneTables& tables_;
  double grades_;
  std::size_t most_nodes_;
  std::map<std::tuple<NodeId, double, double, bool>, std::uint32_t> numbers_;
  std::vector<Axes<double>> frames_;  // By scene node: from its frame to its graph node's.
};

}  // namespace

SceneTables::SceneTables(const SolidGraph& graph, const kernels::Radii& given_radii, bool flat,
                         std::size_t memory, Workers& workers)
    : radii(given_radii), is_flat(flat), steering(graph.steering()) {
  const std::size_t most_nodes = std::min(
      std::max(kMostVariations * graph.root(), kNodesAlwaysAllowed), memory / kBytesPerNode);
  for (const double grades : {32.0, 8.0, 2.0, 0.5}) {
    try {
      root = Unfolder(graph, *this, grades, grades > 1 ? most_nodes : SIZE_MAX).unfold_root();
      break;
    } catch (const TooManyNodes&) {
      continue;
    }
  }
  float_parts.reserve(parts.size());
  for (const auto& [frame, lineage, layers, width, amount, node, steer, spare] : parts)
    float_parts.push_back(
        {frame.as<float>(), lineage, layers, width, static_cast<float>(amount), node, steer});
  measure_stand_ins(*this, workers);
}

}  // namespace lsys
