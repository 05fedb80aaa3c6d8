#include "export/plot/nearest.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {

NearestPoints::NearestPoints(std::span<const kernels::Vector2> points) : place_of_(points.size()) {
  nodes_.reserve(points.size());
  for (std::uint32_t i = 0; i < points.size(); ++i)
    nodes_.push_back({{static_cast<float>(points[i].x), static_cast<float>(points[i].y)}, i});
  arrange(0, nodes_.size());
}

std::optional<std::uint32_t> NearestPoints::nearest(kernels::Vector2 point) {
  point_ = {static_cast<float>(point.x), static_cast<float>(point.y)};
  least_distance_ = INFINITY;
  nearest_.reset();
  search(0, nodes_.size());
  return nearest_;
}

void NearestPoints::remove(std::uint32_t index) {
  const std::size_t place = place_of_[index];
  nodes_[place].is_in = false;
  for (std::size_t begin = 0, stop = nodes_.size(), root = stop; root != place;) {
    root = (begin + stop) / 2;
    --nodes_[root].left;
    if (place < root) stop = root;
    if (place > root) begin = root + 1;
  }
}

void NearestPoints::arrange(std::size_t begin, std::size_t stop) {
  if (begin == stop) return;
  const std::span<Node> range = std::span(nodes_).subspan(begin, stop - begin);
  kernels::Box box;
  for (const Node& node : range)
    box = box + kernels::Box{node.point[0], node.point[1], node.point[0], node.point[1]};
  const std::uint8_t axis = box.width() >= box.height() ? 0 : 1;
  const std::size_t root = (begin + stop) / 2;
  std::nth_element(range.begin(), range.begin() + std::ssize(range) / 2, range.end(),
                   [&](const Node& a, const Node& b) { return a.point[axis] < b.point[axis]; });
  nodes_[root].axis = axis;
  nodes_[root].left = range.size();
  place_of_[nodes_[root].index] = root;
  arrange(begin, root);
  arrange(root + 1, stop);
}

void NearestPoints::search(std::size_t begin, std::size_t stop) {
  const std::size_t root = (begin + stop) / 2;
  if (begin == stop || nodes_[root].left == 0) return;
  const Node& node = nodes_[root];
  const std::array apart{point_[0] - node.point[0], point_[1] - node.point[1]};
  const float distance = apart[0] * apart[0] + apart[1] * apart[1];
  if (node.is_in && distance <= least_distance_) {
    least_distance_ = distance;
    nearest_ = node.index;
  }
  const float beyond = apart[node.axis];
  beyond < 0 ? search(begin, root) : search(root + 1, stop);
  if (beyond * beyond < least_distance_) beyond < 0 ? search(root + 1, stop) : search(begin, root);
}

}  // namespace lsys
