// Level of detail from the top down: the nodes of the graph that a view shows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "scene/frame.hpp"
#include "scene/plane/plane_graph.hpp"

namespace lsys {

/// One occurrence of a node in the figure.
struct Occurrence {
  NodeId node;
  std::uint32_t depth;
  Pose state;    ///< In steps from the view's centre, which keeps digits there.
  double start;  ///< The share of the word's segments before it.
  double share;
  double log2_ink;  ///< Its segments, and those of the occurrences that it stands in for.
};

/// Occurrences that together draw all that is in view.
using Cut = std::vector<Occurrence>;

double log2_ink_of(const Cut& cut);

class Cutter {
 public:
  /// A cut holds at most `most` occurrences.
  Cutter(const PlaneGraph& graph, const Frame& frame, double world_step, std::size_t most);

  const PlaneGraph& graph() const { return graph_; }
  const std::vector<Child>& children(NodeId node);
  /// The pixels that a step at scale 1 covers.
  double step() const { return step_; }
  double pixels(NodeId node, double scale) const { return graph_[node].size() * scale * step_; }
  /// Its pose at the centre of its node's box.
  Pose middle(const Occurrence& occurrence) const {
    const kernels::Box& box = graph_[occurrence.node].box;
    return graph_.headings().compose(occurrence.state, {box.center_x(), box.center_y()});
  }

  /// The cut that holds just the root. It is empty if the figure is out of view.
  Cut whole() const;
  /// Appends the children of an occurrence that are in view, in word order.
  void add_children_in_view(const Occurrence& parent, Cut& cut);

  /// Opens nodes until each is straight or at most `size` pixels across. Where a great many overlap
  /// the view, it lets some stand in for their close neighbours.
  Cut first_cut(double size);

  /// Opens `cut` further, unless that takes more than `most` occurrences.
  std::optional<Cut> finer_cut(const Cut& cut, double size, std::size_t most);

  /// Lets occurrences stand in for ever more distant neighbours, until at most `most` are left.
  void merge(Cut& cut, std::size_t most);

  /// Whether any occurrence has stood in for one that was visibly apart from it.
  bool has_sampled() const { return has_sampled_; }

 private:
  bool is_visible(const Occurrence& occurrence) const;
  bool is_finished(const Occurrence& occurrence, double size) const;
  std::optional<Cut> open(const Cut& cut, double size, std::size_t most, bool may_merge);
  /// Merges the occurrences that draw the same strokes in the same place.
  void merge_repeats(Cut& cut);
  void merge_within(Cut& cut, double share_of_size);

  const PlaneGraph& graph_;
  double step_;  // In pixels.
  kernels::Vector2 center_;
  kernels::Vector2 half_view_;
  std::size_t most_;
  std::unordered_map<NodeId, std::vector<Child>> children_;
  double merge_distance_ = 0;  // The last that sufficed, as a share of a node's size.
  bool has_sampled_ = false;
  bool has_repeats_ = false;
  bool may_repeat_ = true;
};

}  // namespace lsys
