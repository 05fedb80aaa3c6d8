#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// A k-d tree that counts what is left under each node, so that a search skips the regions that are
/// used up. The usual libraries only mark a point as removed, and slow down as points go.
class NearestPoints {
 public:
  explicit NearestPoints(std::span<const kernels::Vector2> points);

  /// The index of the nearest that is in.
  std::optional<std::uint32_t> nearest(kernels::Vector2 point);
  bool is_in(std::uint32_t index) const { return nodes_[place_of_[index]].is_in; }
  void remove(std::uint32_t index);

  /// Calls `visit(index)` for at least those within `radius`, whether or not they are in.
  template <class Visit>
  void for_each_near(kernels::Vector2 point, double radius, const Visit& visit) const {
    visit_near({point.x, point.y}, radius, 0, nodes_.size(), visit);
  }

 private:
  struct Node {
    std::array<float, 2> point;
    std::uint32_t index;
    std::uint32_t left = 0;
    std::uint8_t axis = 0;
    bool is_in = true;
  };

  template <class Visit>
  void visit_near(const std::array<double, 2>& point, double radius, std::size_t begin,
                  std::size_t stop, const Visit& visit) const {
    if (begin == stop) return;
    const std::size_t root = (begin + stop) / 2;
    const double beyond = point[nodes_[root].axis] - nodes_[root].point[nodes_[root].axis];
    if (beyond < radius) visit_near(point, radius, begin, root, visit);
    if (beyond < radius && -beyond < radius) visit(nodes_[root].index);
    if (-beyond < radius) visit_near(point, radius, root + 1, stop, visit);
  }

  void arrange(std::size_t begin, std::size_t stop);
  void search(std::size_t begin, std::size_t stop);

  std::vector<Node> nodes_;  // Each range has its root in the middle.
  std::vector<std::uint32_t> place_of_;
  std::array<float, 2> point_{};
  float least_distance_ = 0;  // Squared.
  std::optional<std::uint32_t> nearest_;
};

}  // namespace lsys
