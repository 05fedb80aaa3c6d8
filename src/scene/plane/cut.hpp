// Level of detail from the top down: the nodes of a plane figure that a view shows.
#pragma once

#include <functional>
#include <optional>
#include <unordered_map>

#include "scene/descent.hpp"
#include "scene/frame.hpp"
#include "scene/plane/plane_graph.hpp"

namespace lsys {

/// In a cut, its pose is in steps from the view's centre, which keeps digits there.
struct PlaneInstance : Occurrence<Pose> {
  double log2_ink = 0;  ///< Its segments, and those of the instances that it stands in for.
};

/// Instances that together draw all that is in view.
using Cut = std::vector<PlaneInstance>;

double log2_ink_of(const Cut& cut);

/// Its frontiers are ranked by the height of their nodes, so that copies of a node meet.
class Cutter final : Descent<PlaneInstance> {
 public:
  /// A cut holds at most `most` instances.
  Cutter(const PlaneGraph& graph, const Frame& frame, double world_step, std::size_t most,
         std::function<void()> poll);

  const PlaneGraph& graph() const { return graph_; }
  /// Those that draw, relative to the node.
  const Cut& children(NodeId node);
  /// The pixels that a step at scale 1 covers.
  double step() const { return step_; }
  double pixels(NodeId node, double scale) const { return graph_[node].size() * scale * step_; }
  /// The pose at the centre of an instance's box.
  Pose middle(const PlaneInstance& instance) const {
    const kernels::Box& box = graph_[instance.node].box;
    return graph_.headings().compose(instance.pose, {box.center_x(), box.center_y()});
  }

  /// Opens nodes until each is straight or at most `size` pixels across. Where a great many overlap
  /// the view, it lets some stand in for their close neighbours.
  Cut first_cut(double size);
  /// Opens `cut` further, unless that takes more than `most` instances.
  std::optional<Cut> finer_cut(const Cut& cut, double size, std::size_t most);
  /// Lets instances stand in for ever more distant neighbours, until at most `most` are left.
  void merge(Cut& cut, std::size_t most);
  /// Whether any instance has stood in for one that was visibly apart from it.
  bool has_sampled() const { return thinner_.has_thinned(); }

 private:
  /// What the descent in hand is for.
  struct Goal {
    double size;
    std::size_t most;
    bool may_merge;
    bool is_missed = false;
    Cut finished{};
  };

  std::optional<Cut> reach(const Cut& cut, Goal goal);
  bool may_go_on() override { return !goal_.is_missed; }
  void resume(Cut& parents) override;
  bool is_large(const PlaneInstance& /*instance*/) override { return true; }
  void open(const PlaneInstance& parent, Cut& next) override;
  void sort_in(const PlaneInstance& instance);
  bool is_visible(const PlaneInstance& instance) const;
  /// Merges the instances that draw the same strokes in the same place.
  void merge_repeats(Cut& cut);
  void merge_within(Cut& cut, double share_of_size) const;

  const PlaneGraph& graph_;
  double step_;  // In pixels.
  kernels::Vector2 center_;
  kernels::Vector2 half_view_;
  std::size_t most_;
  std::function<void()> poll_;
  std::unordered_map<NodeId, Cut> children_;
  Goal goal_{};
  Thinner thinner_{1e-3};  // Its cells are shares of a node's size.
  bool has_repeats_ = false;
  bool may_repeat_ = true;
};

}  // namespace lsys
