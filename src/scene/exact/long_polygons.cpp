#include "scene/exact/long_polygons.hpp"

#include <algorithm>
#include <utility>

namespace lsys {

std::vector<FigurePiece> LongPolygons::add(NodeId child, const LongPose& pose,
                                           const mpz_class& segments_before) {
  ++children_;
  for (ahead_.push_back({child, pose, segments_before}); !ahead_.empty();) {
    const Entered next = std::move(ahead_.back());
    ahead_.pop_back();
    follow(next);
  }
  return std::exchange(closed_, {});
}

void LongPolygons::follow(const Entered& one) {
  constexpr std::size_t kMostWork = 1 << 20;  // Nodes, which take a few seconds.
  const NodeId node = one.node;
  const LongPose& pose = one.pose;
  mpz_class before = one.segments_before;
  const NodeTraits& traits = figure_.traits()[node];
  if (!traits.has_loose_braces() && (open_.empty() || !traits.marks_corners)) return;
  if (++work_ > kMostWork) throw TooLongAWay();
  const WordGraph& graph = figure_.graph();
  if (graph.is_leaf(node)) {
    if (traits.opens > 0) open_.push_back({{}, children_});
    if (traits.closes > 0 && !open_.empty()) close(pose, before);
    if (!traits.marks_corners || open_.empty()) return;
    const LongPoint& move = figure_.turtle().net_move(node).frame.position;
    return open_.back().corners.push_back(figure_.turtle().axes(pose).point(move));
  }
  const std::span<const NodeId> children = graph.children(node);
  const auto older = std::ssize(ahead_);
  figure_.traits().walk(node, pose, [&](std::size_t position, LongPose& state, auto /*depth*/) {
    ahead_.push_back({children[position], state, before});
    before += figure_.segments(children[position]);
    figure_.turtle().go_through(state, children[position]);
  });
  std::reverse(ahead_.begin() + older, ahead_.end());
}

void LongPolygons::close(const LongPose& pose, const mpz_class& before) {
  OpenPolygon polygon = std::move(open_.back());
  open_.pop_back();
  if (polygon.child == children_ || polygon.corners.empty()) return;
  FigurePiece& piece = closed_.emplace_back(FigurePiece{.node = kOpen,
                                                        .corners = std::move(polygon.corners),
                                                        .colour = pose.colour,
                                                        .segments_before = before});
  piece.center = piece.corners[0];
  for (const LongPoint& corner : piece.corners)
    piece.radius = std::max(piece.radius, (corner - piece.center).as<Wide>().length());
}

}  // namespace lsys
