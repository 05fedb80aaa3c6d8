// The nodes that a walk has come to, each known by its parent and its position there. A pose in
// long numbers is worked out only on request, since most occurrences soon fall out of view.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "scene/exact/figure_piece.hpp"

namespace lsys {

/// The figure's LongPrecision must hold whenever it is called.
class Occurrences {
 public:
  using Id = std::uint32_t;
  static constexpr Id kRoot = 0;

  explicit Occurrences(ExactFigure& figure);

  std::size_t size() const { return records_.size(); }
  /// Records the child at that position of `parent`, and returns its number.
  Id add(Id parent, std::size_t position);
  void keep_first(std::size_t count) { records_.resize(count); }
  NodeId node(Id id) const { return records_[id].node; }
  Address address(Id id) const;
  bool is_earlier_in_word(Id left, Id right) const;

  /// Works their poses out, sharing the way from their common ancestors.
  void resolve(std::span<const Id> ids);
  /// The pose of an occurrence that has been resolved.
  const LongPose& pose(Id id) const { return *records_[id].pose; }
  /// Frees an occurrence's pose. None of its descendants may be resolved afterwards.
  void forget(Id id) { records_[id].pose.reset(); }

 private:
  struct Record {
    Id parent;
    std::uint32_t position;
    NodeId node;
    std::unique_ptr<LongPose> pose{};
  };

  ExactFigure& figure_;
  std::vector<Record> records_;  // Parents come first.
};

/// The leaf that draws the segment of that number, and the turtle's axes as it enters it. The way
/// there goes by counts alone, so neither polygons nor the figure's size can block it. Throws
/// TooIntricate.
std::pair<NodeId, LongAxes> follow_to_segment(ExactFigure& figure, mpz_class number);

/// Where the turtle is, in steps, as it enters the node at each address. Nothing for an address
/// that does not fit the graph.
std::vector<std::optional<LongPoint>> follow_addresses(ExactFigure& figure,
                                                       std::span<const Address> addresses);

}  // namespace lsys
