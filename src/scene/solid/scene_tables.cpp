#include "scene/solid/scene_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "scene/camera.hpp"
#include "scene/solid/retracing.hpp"
#include "scene/solid/stand_ins.hpp"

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

/// Measures from `origin`, in lengths of `unit`.
Axes<double> shrunk(double unit, const Vector3& origin) {
  const double per_unit = 1 / unit;
  return {{per_unit, 0, 0}, {0, per_unit, 0}, {0, 0, per_unit}, origin * -per_unit};
}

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
    std::vector<Unfolding> open{start(graph_.root(), 1, -1)};
    for (;;) {
      if (const std::optional<Unfolding> child = place_parts(open.back())) {
        open.push_back(*child);
        continue;
      }
      const std::uint32_t node = finish(open.back());
      open.pop_back();
      if (open.empty()) return {.frame = frames_[node], .node = node};
    }
  }

 private:
  using Key = std::tuple<NodeId, double, double, bool>;

  /// A node of the graph on its way to becoming a scene node.
  struct Unfolding {
    NodeId id;
    double scale;  ///< The length of its steps, in the world's.
    float width;
    double widest;
    double axial;
    double unit;
    Vector3 origin;
    std::vector<SolidPart> parts;
    std::size_t placed = 0;
    // The origin and the scale of the frame that the next part is relative to.
    Vector3 base = origin;
    double bent_scale = 1;
    std::uint32_t most_waiting = 0;
  };

  double grade_of(double value) const {
    return grades_ > 0 && value > 1e-300 ? std::round(std::log2(value) * grades_) : -HUGE_VAL;
  }

  /// The radius of the widest tube, in the world's steps.
  double widest_of(const SolidNode& node, float width) const {
    const TubeWidths widths = node.widths.entered_with(width);
    const kernels::Radii& radii = tables_.radii;
    return std::max(radii.of(widths.set), widths.inherited > 0 ? radii.of(-widths.inherited) : 0);
  }

  Key key_of(NodeId id, double scale, float width) const {
    const float inherited = width * graph_[id].widths.inherited;
    const double radius = graph_[id].widths.inherited > 0 ? tables_.radii.of(inherited) : 0;
    return {id, grade_of(scale), grade_of(radius), inherited < 0};
  }

  Unfolding start(NodeId id, double scale, float width) const {
    if (tables_.nodes.size() > most_nodes_) throw TooManyNodes();
    const SolidNode& source = graph_[id];
    // Other occurrences of the same grade share this scene node and may be a little wider, and so
    // may their descendants.
    const double widest =
        widest_of(source, width) / scale * std::exp2(grades_ > 0 ? 2 / grades_ : 0);
    const double axial = source.is_steered ? source.ball.radius : safe_length(source.half);
    return {id,
            scale,
            width,
            widest,
            axial,
            std::max(axial + widest, 1e-300),
            source.is_steered ? Vector3{source.ball.ahead, 0, 0} : source.center,
            graph_.steered_parts(id)};
  }

  /// Puts the node's parts in its own units, up to one whose node has to be unfolded first.
  std::optional<Unfolding> place_parts(Unfolding& node) const {
    const double per_unit = 1 / node.unit;
    for (; node.placed < node.parts.size(); ++node.placed) {
      SolidPart& part = node.parts[node.placed];
      const double part_scale = safe_length(part.frame.heading) * node.bent_scale;
      if (part.node == kernels::kNothing) {
        part.frame.position = (part.frame.position - std::exchange(node.base, {})) * per_unit;
        node.bent_scale = part_scale;
        continue;
      }
      if (Shape::is_shape(part.node)) {
        if (part.node != kernels::kLimb) part.amount /= node.unit;
      } else {
        const double scale = std::clamp(node.scale * part_scale, 1e-200, 1e300);
        const float width = kernels::width_after(node.width, part.width);
        const auto known = numbers_.find(key_of(part.node, scale, width));
        if (known == numbers_.end()) return start(part.node, scale, width);
        part.node = known->second;
        Axes<double> inner = frames_[part.node];
        if (part.steer != kernels::Steer::none)
          part.ahead = static_cast<float>(std::exchange(inner.position.x, 0) / inner.heading.x);
        part.frame = part.frame.then(inner);
        node.most_waiting = std::max(node.most_waiting, tables_.nodes[part.node].most_waiting);
      }
      part.frame = shrunk(node.unit, node.base).then(part.frame);
    }
    return std::nullopt;
  }

  std::uint32_t finish(Unfolding& node) {
    const SolidNode& source = graph_[node.id];
    const double unit = node.unit;
    const double axial = node.axial;
    const double widest = node.widest;
    std::vector<SolidPart>& parts = node.parts;
    deal_layers(parts);

    const auto in_units = [&](const Vector3& vector) { return (vector * (1 / unit)).as<float>(); };
    const auto children = static_cast<std::uint32_t>(std::ranges::count_if(
        parts, [](const SolidPart& part) { return part.node != kernels::kNothing; }));
    tables_.nodes.push_back(
        {.half = in_units(source.is_steered ? Vector3{axial, axial, axial} : source.half),
         .children = children,
         .parts = {static_cast<std::uint32_t>(tables_.parts.size()),
                   static_cast<std::uint32_t>(parts.size())},
         .spread = 0,
         .area = 0,
         .widest = static_cast<float>(widest / unit),
         .axial = static_cast<float>(axial / unit),
         .packing = kernels::Packing::unknown,
         .most_waiting = node.most_waiting + children});
    tables_.facts.push_back({in_units(source.center - node.origin),
                             in_units(source.half + Vector3{widest, widest, widest}),
                             unit * node.scale, node.width, source.log2_shapes, source.height,
                             node.id, families_[node.id], shrunk(unit, node.origin)});
    tables_.parts.insert(tables_.parts.end(), parts.begin(), parts.end());
    frames_.push_back({{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}, node.origin});
    return numbers_[key_of(node.id, node.scale, node.width)] =
               static_cast<std::uint32_t>(tables_.nodes.size() - 1);
  }

  /// A part gets layers about in proportion to how much the walk will draw of it.
  static void deal_layers(std::vector<SolidPart>& parts) {
    constexpr double kLeastShare = 0.02;
    const auto need = [&](const SolidPart& part) {
      if (part.node <= kernels::kNothing) return kLeastShare;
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
  std::vector<NodeId> families_ = find_families(graph_);
  SceneTables& tables_;
  double grades_;
  std::size_t most_nodes_;
  std::map<Key, std::uint32_t> numbers_;
  std::vector<Axes<double>> frames_;  // By scene node: from its frame to its graph node's.
};

}  // namespace

SceneTables::SceneTables(const SolidGraph& graph, const kernels::Radii& given_radii, bool flat,
                         std::size_t memory, Workers& workers)
    : radii(given_radii),
      is_flat(flat),
      steering(graph.steering()),
      has_limbs(graph.has_limbs()),
      skins(graph.skins()) {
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
  for (const auto& [frame, lineage, layers, width, amount, node, steer, ahead, spare] : parts)
    float_parts.push_back({frame.as<float>(), lineage, layers, width, static_cast<float>(amount),
                           node, steer, ahead});
  retraces = Retracing::is_common(*this);
  measure_stand_ins(*this, workers);
}

}  // namespace lsys
