#include "graph/solid_graph.hpp"

#include <algorithm>

#include "graph/farthest.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

// What a part takes here and for the rays, with its share of a node.
constexpr std::size_t kBytesPerPart = 384;
constexpr std::uint32_t kGreatestHeight = 2048;
// How many nodes the searches for all boxes may open.
constexpr std::size_t kBoxWork = 1 << 20;

constexpr std::array<Vector3, 3> kUnitVectors{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

double size_of(const Vector3& vector) { return std::hypot(vector.x, vector.y, vector.z); }

}  // namespace

class SolidGraph::Builder {
 public:
  Builder(const WordGraph& word, std::size_t memory)
      : word_(word),
        walks_(word),
        uses_(word.uses()),
        node_of_(word.size().nodes),
        most_parts_(memory / kBytesPerPart),
        most_opened_(std::clamp<std::size_t>(kBoxWork / word.size().edges, 6, 200)) {
    graph_.nodes_ = {{.center = {0.5, 0, 0},
                      .half = {0.5, 0, 0},
                      .radius = 1,
                      .widths = {0, 1},
                      .has_tubes = true},
                     {.center = {0.5, 0.5, 0},
                      .half = {0.5, 0.5, 0},
                      .radius = 1,
                      .typical = {.is_polygon = 1}}};
  }

  std::optional<SolidGraph> build() && {
    if (!walks_[word_.root()].draws) return std::nullopt;
    for (NodeId id = word_.leaves(); id <= word_.root(); ++id) {
      if (walks_[id].draws && uses_[id] != 1) node_of_[id] = group(gather(id));
    }
    graph_.walk_ = walks_[word_.root()];
    return std::move(graph_);
  }

 private:
  /// A node that is used only once dissolves into its parent, so that a long chain of them can be
  /// grouped by place instead.
  std::vector<SolidPart> gather(NodeId id) const {
    std::vector<SolidPart> parts;
    for (std::vector<SolidPart> open{{id, {}, {}}}; !open.empty();) {
      const SolidPart parent = open.back();
      open.pop_back();
      for (const auto& [a, b, c, colour] : walks_.triangles(parent.node))
        parts.push_back(parent.then({kTriangle, {b - a, c - a, {0, 0, 0}, a}, {.colour = colour}}));
      const double log2_all = std::max(walks_[parent.node].log2_segments, 0.0);
      double start = 0;
      walks_.for_each_child(parent.node, [&](NodeId child, const auto& state, std::uint32_t depth) {
        if (!walks_[child].draws) return;
        const double share = std::exp2(walks_[child].log2_segments - log2_all);
        SolidPart part = parent.then(
            {child,
             state.axes,
             {static_cast<float>(start), static_cast<float>(share), depth, state.colour},
             state.width});
        start += share;
        if (word_.is_leaf(child)) {
          part.node = kTube;
          part.axes.heading = part.axes.heading * word_.command(child).amount;
        } else if (uses_[child] == 1) {
          return open.push_back(part);
        } else {
          part.node = node_of_[child];
        }
        parts.push_back(part);
      });
      if (graph_.parts_.size() + parts.size() > most_parts_) throw TooIntricate();
    }
    return parts;
  }

  NodeId group(std::vector<SolidPart> parts) {
    if (parts.size() > kernels::kMostParts) {
      std::vector<SolidPart> clusters;
      split(parts, std::min<std::size_t>(parts.size() / 7 + 1, kernels::kPartLanes), clusters);
      parts = std::move(clusters);
    } else {
      fill_lanes(parts);
    }
    return add_node(parts);
  }

  /// Makes that many clusters, by halving along the axis that the parts spread most on.
  void split(std::span<SolidPart> parts, std::size_t ways, std::vector<SolidPart>& clusters) {
    if (ways == 1) return clusters.push_back({group({parts.begin(), parts.end()}), {}, {}});
    const auto before = [&](const Vector3& axis) {
      return [&, axis](const SolidPart& left, const SolidPart& right) {
        return axis.dot(middle_of(left)) < axis.dot(middle_of(right));
      };
    };
    const auto spread = [&](const Vector3& axis) {
      const auto [low, high] = std::minmax_element(parts.begin(), parts.end(), before(axis));
      return axis.dot(middle_of(*high) - middle_of(*low));
    };
    const std::size_t first = parts.size() * (ways / 2) / ways;
    std::ranges::nth_element(parts, parts.begin() + static_cast<std::ptrdiff_t>(first),
                             before(std::ranges::max(kUnitVectors, {}, spread)));
    split(parts.first(first), ways / 2, clusters);
    split(parts.subspan(first), ways - ways / 2, clusters);
  }

  Vector3 middle_of(const SolidPart& part) const {
    return graph_.overflows() ? Vector3{} : part.axes.point(graph_[part.node].center);
  }

  /// Replaces the largest part by its own, while they fit the lanes that are tested anyway.
  void fill_lanes(std::vector<SolidPart>& parts) const {
    for (;;) {
      const auto largest = std::ranges::max_element(parts, {}, [&](const SolidPart& part) {
        return is_shape(part.node) ? -1 : graph_[part.node].half_length();
      });
      const SolidPart opened = *largest;
      const std::span<const SolidPart> inner = graph_.parts(opened.node);
      if (inner.empty() || parts.size() - 1 + inner.size() > kernels::kPartLanes) return;
      parts.erase(largest);
      for (const SolidPart& part : inner) parts.push_back(opened.then(part));
    }
  }

  NodeId add_node(const std::vector<SolidPart>& parts) {
    SolidNode node{.parts = {static_cast<std::uint32_t>(graph_.parts_.size()),
                             static_cast<std::uint32_t>(parts.size())},
                   .log2_shapes = -std::numeric_limits<double>::infinity()};
    for (const SolidPart& part : parts) node.has_tubes |= graph_[part.node].has_tubes;
    double most_shapes = -1;
    for (const SolidPart& part : parts) {
      const SolidNode& inner = graph_[part.node];
      const double scale = is_shape(part.node)
                               ? std::max(size_of(part.axes.heading),
                                          part.node == kTube ? 0 : size_of(part.axes.left))
                               : 1;
      const double radius = size_of(part.axes.position) + inner.radius * scale;
      node.radius = std::isnan(radius) ? HUGE_VAL : std::max(node.radius, radius);
      node.height = std::max(node.height, inner.height + 1);
      const TubeWidths widths = inner.widths.entered_with(part.width);
      node.widths = {std::max(node.widths.set, widths.set),
                     std::max(node.widths.inherited, widths.inherited)};
      if (inner.has_tubes != node.has_tubes) continue;
      node.log2_shapes = log2_of_sum(node.log2_shapes, inner.log2_shapes);
      if (inner.log2_shapes > most_shapes) node.typical = part.lineage.then(inner.typical);
      most_shapes = std::max(most_shapes, inner.log2_shapes);
    }
    if (node.height > kGreatestHeight) throw TooIntricate();
    graph_.parts_.insert(graph_.parts_.end(), parts.begin(), parts.end());
    graph_.nodes_.push_back(node);
    if (!graph_.overflows()) enclose(graph_.nodes_.back());
    return graph_.root();
  }

  void enclose(SolidNode& latest) const {
    Vector3 high{0, 0, 0};
    Vector3 low{0, 0, 0};
    for (const Vector3& axis : kUnitVectors) {
      const auto reach = [&](double sign) {
        return farthest(graph_, {.direction = axis * sign,
                                 .tolerance = latest.radius / 64,
                                 .most_opened = most_opened_})
            .bound;
      };
      high = high + axis * reach(1);
      low = low - axis * reach(-1);
    }
    latest.center = (high + low) * 0.5;
    latest.half = (high - low) * 0.5;
  }

  const WordGraph& word_;
  NodeWalks walks_;
  std::vector<std::uint32_t> uses_;
  std::vector<NodeId> node_of_;  // By node of the word.
  std::size_t most_parts_;
  std::size_t most_opened_;
  SolidGraph graph_;
};

std::optional<SolidGraph> SolidGraph::of(const WordGraph& word, std::size_t memory) {
  if (word.size().edges == 0) return std::nullopt;
  try {
    return Builder(word, memory).build();
  } catch (const TooIntricate&) {
    return std::nullopt;
  }
}

}  // namespace lsys
