#include "scene/solid/space_graph.hpp"

#include <algorithm>

#include "graph/triangulate.hpp"
#include "scene/outliner.hpp"

namespace lsys {
namespace {

using kernels::Space;
using kernels::Vector3;

// The most corners of a polygon in the graph, since making triangles takes time in their square. A
// figure with more is streamed, which needs no triangles.
constexpr std::size_t kMostCorners = 4096;

/// Makes the axes orthogonal and of one length again. Otherwise each generation would multiply the
/// rounding errors of the last.
void make_similar(kernels::Axes<double>& axes, double scale) {
  if (!(scale > 1e-100 && scale < 1e100)) return;
  const Vector3 heading = axes.heading * (1 / axes.heading.length());
  Vector3 left = axes.left - heading * axes.left.dot(heading);
  left = left * (1 / left.length());
  const Vector3 up = heading.cross(left);
  axes = {heading * scale, left * scale, up * std::copysign(scale, up.dot(axes.up)), axes.position};
}

double sum_of_sizes(const Vector3& vector) {
  return std::abs(vector.x) + std::abs(vector.y) + std::abs(vector.z);
}

}  // namespace

SpaceTurtle::Pose SpaceTurtle::move_of(const Command& command) {
  Pose move;
  Space::obey(move, Space::PreparedCommand::of(command, Space::takes_angle(command.action)));
  return move;
}

double SpaceTurtle::length_of(const Pose& move) { return sum_of_sizes(move.axes.position); }

void SpaceTurtle::settle(NodeId node, Pose& net, double scale, bool is_loop) const {
  make_similar(net.axes, scale);
  if (is_loop) net.axes.position = {0, 0, 0};
  if (!exact_moves.empty()) net.axes = exact_moves[node];
}

SpaceGraph::SpaceGraph(const GraphTraits& traits,
                       std::span<const kernels::Axes<double>> exact_moves)
    : Hierarchy(traits, {exact_moves}) {
  if (traits[root()].closes > 0) throw TooIntricate();
  std::size_t work = 0;
  for (NodeId id = 0; id <= root(); ++id) {
    const auto first = static_cast<std::uint32_t>(triangles_.size());
    const auto first_surface = static_cast<std::uint32_t>(surfaces_.size());
    Node node{traits[id].has_segments, {}, {}};
    if (traits[id].has_polygons && !word().is_leaf(id)) {
      outline_polygons(id, work);
      traits.for_each_child(id, [&](NodeId child, auto /*depth*/) { node.draws |= draws(child); });
    }
    node.triangles = {first, static_cast<std::uint32_t>(triangles_.size()) - first};
    node.surfaces = {first_surface, static_cast<std::uint32_t>(surfaces_.size()) - first_surface};
    node.draws |= node.triangles.length + node.surfaces.length > 0;
    nodes_.push_back(node);
  }
}

void SpaceGraph::outline_polygons(NodeId id, std::size_t& work) {
  Outliner outliner(*this, work);
  std::vector<std::uint32_t> depths(word().children(id).size());
  bool has_bent = false;
  for_each_pose(id, {}, [&](std::size_t position, const Pose& pose, std::uint32_t depth) {
    const NodeId child = word().children(id)[position];
    const std::optional<std::size_t> opener = outliner.opened_by();
    // A polygon's corners must all hang from the same bend.
    if ((opener || traits()[child].has_loose_braces()) && traits()[child].steers)
      throw TooIntricate();
    if (has_bent && opener && depth < depths[*opener]) throw TooIntricate();
    has_bent |= traits()[child].steers;
    depths[position] = depth;
    const auto close = [&](std::vector<Point> corners, const std::vector<OutlineTag>& tags,
                           const Pose& last) {
      if (tags.empty()) return add_triangles(std::move(corners), last.colour, position);
      // A blend from the colour that the node inherits would differ from one instance to the next.
      const auto is_mixed = [&](const OutlineTag& one) {
        return one.colour.sets != tags[0].colour.sets;
      };
      if (word().grammar().system.style.blends_colors && std::ranges::any_of(tags, is_mixed))
        throw TooIntricate();
      word().grammar().shapes->place(corners, tags, [&](const PlacedSurface& surface) {
        surfaces_.push_back({surface, position});
      });
    };
    outliner.add(position, child, pose, close, [](NodeId /*passed*/) {});
  });
}

void SpaceGraph::add_triangles(std::vector<Point> corners, kernels::ColourChange colour,
                               std::size_t position) {
  if (corners.size() > kMostCorners) throw TooIntricate();
  // Scaled exactly to about one unit, since the areas of a deep figure would leave a double.
  double size = std::numeric_limits<double>::min();
  for (const Vector3& one : corners) size = std::max(size, sum_of_sizes(one - corners[0]));
  const double unit = std::exp2(std::logb(size));
  for (Vector3& one : corners) one = one * (1 / unit);
  const double breadth = size_of_polygon(corners).breadth * unit;
  triangulate(std::move(corners), [&](Vector3 a, Vector3 b, Vector3 c) {
    if ((b - a).cross(c - a).length() > 0)
      triangles_.push_back({a * unit, b * unit, c * unit, colour, breadth, position});
  });
}

}  // namespace lsys
