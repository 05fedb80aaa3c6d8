// A figure's graph with all that an exact walk needs to know of each node: its net move in long
// numbers, its count of segments, and a sphere that holds it.
#pragma once

#include <gmpxx.h>

#include "scene/exact/long_turtle.hpp"

namespace lsys {

using WidePoint = kernels::Triple<Wide>;
using WideAxes = kernels::Axes<Wide>;

/// Where a node's drawing can lie. Lengths are in steps, in the frame of the turtle as it enters
/// the node.
struct NodeBound {
  // A sphere around its segments and corners, in any pose. The radius is negative if it has none.
  WidePoint center{0, 0, 0};
  Wide radius = -1;
  Wide reach =
      0;  ///< The turtle gets no farther from its start, drawing or not, if it does not steer.
  // Its widest segment has the greater of these widths.
  Wide set_width = 0;
  Wide share_of_width = 0;  ///< Of the width that it is entered with.
};

/// The turtle's state in hardware floating point, which is quick but not exact.
struct RoughPose {
  kernels::Axes<double> turn{};  ///< Its axes are one unit long, and its position is unused.
  WidePoint position{0, 0, 0};
  Wide scale = 1;
  Wide width = -1;

  static RoughPose of(const LongAxes& axes, Wide width);

  WidePoint direction(const WidePoint& local) const {
    const auto& [heading, left, up, unused] = turn;
    return WidePoint{heading.x * local.x + left.x * local.y + up.x * local.z,
                     heading.y * local.x + left.y * local.y + up.y * local.z,
                     heading.z * local.x + left.z * local.y + up.z * local.z} *
           scale;
  }
  WidePoint point(const WidePoint& local) const { return position + direction(local); }

  void advance(const RoughPose& by) {
    position = point(by.position);
    turn = turn.then(by.turn);
    scale *= by.scale;
    width = width_after(width, by.width);
  }
};

class ExactFigure {
 public:
  /// The precision that makes places right to 2^`log2_resolution` steps.
  static long bits_for(const LongestWay& way, bool turns_in_the_plane, double log2_resolution);

  /// For the arguments, see LongMoves.
  ExactFigure(const GraphTraits& traits, long bits, const LongestWay& way, std::size_t memory,
              const std::function<void()>& poll);

  const GraphTraits& traits() const { return traits_; }
  const WordGraph& graph() const { return traits_.graph(); }
  /// The precision that its net moves were worked out with.
  long bits() const { return bits_; }
  /// The precision for a walk from the root. It is less than `bits`, since errors only add up along
  /// a walk, while in the net moves they multiply.
  long walking_bits() const { return walking_bits_; }
  LongTurtle& turtle() { return turtle_; }
  void poll() const { turtle_.poll(); }

  /// In a figure that has none, its polygons count as its segments.
  const mpz_class& segments(NodeId node) const { return segments_[node]; }
  const NodeBound& bound(NodeId node) const { return bounds_[node]; }
  /// As LongTurtle::net_move.
  const RoughPose& rough_move(NodeId node) const { return rough_moves_[node]; }

 private:
  /// Returns how far from its start the node can end in any pose, if its stem steers.
  Wide enclose(NodeId id, const std::vector<Wide>& stem_reaches);

  const GraphTraits& traits_;
  long bits_;
  long walking_bits_;
  LongTurtle turtle_;
  std::vector<mpz_class> segments_;
  std::vector<RoughPose> rough_moves_;
  std::vector<NodeBound> bounds_;
};

/// By node: its net move without `$` and tropism, right to the last digit of a double. Empty if the
/// turtle turns so few times that doubles alone lose little, or if the memory is too small.
std::vector<kernels::Axes<double>> rounded_net_moves(const GraphTraits& traits, std::size_t memory,
                                                     const std::function<void()>& poll);

}  // namespace lsys
