#pragma once

#include <algorithm>

#include "grammar/recorder.hpp"
#include "grammar/shapes/shape_library.hpp"
#include "scene/hierarchy.hpp"

namespace lsys {

/// Follows the children of one node, and outlines the polygons that are whole in the node but in
/// none of its children. It opens descendants only where those have a say. The Walker is a
/// Hierarchy with `go_through(pose, node)` and `end_of(pose, leaf)`.
template <class Walker>
class Outliner {
 public:
  using Pose = typename Walker::Pose;
  using Corners = std::vector<typename Walker::Point>;

  /// `work` counts the nodes that it opens, and may be shared.
  Outliner(Walker& walker, std::size_t& work) : walker_(walker), work_(work) {}

  /// The position of the child that opened the innermost polygon, if any is open.
  std::optional<std::size_t> opened_by() const {
    return open_.empty() ? std::nullopt : std::optional(open_.back().position);
  }

  /// Takes the next child. In the order of the word, it calls `close(corners, tags, pose)` for each
  /// polygon and `pass(node)` for all else. Throws TooIntricate for too many corners.
  template <class Close, class Pass>
  void add(std::size_t position, NodeId child, const Pose& pose, const Close& close,
           const Pass& pass) {
    constexpr std::size_t kMostWork = 1 << 20;
    if (!has_a_say(child)) return pass(child);
    for (ahead_.emplace_back(child, pose); !ahead_.empty();) {
      const NodeId node = ahead_.back().first;
      const Pose entered = std::move(ahead_.back().second);
      ahead_.pop_back();
      const bool matters = has_a_say(node);
      if (matters && ++work_ > kMostWork) throw TooIntricate();
      if (matters && !walker_.word().is_leaf(node)) {
        open_node(node, entered);
        continue;
      }
      if (matters) obey(node, entered, position, close);
      pass(node);
    }
  }

 private:
  struct OpenPolygon {
    Corners corners;
    std::size_t position;
    std::vector<OutlineTag> tags{};
  };

  bool has_a_say(NodeId node) const {
    const NodeTraits& traits = walker_.traits()[node];
    return traits.has_loose_braces() || (!open_.empty() && traits.marks_corners);
  }

  void open_node(NodeId node, const Pose& entered) {
    const auto older = std::ssize(ahead_);
    walker_.traits().walk(node, entered, [&](std::size_t position, Pose& pose, auto /*depth*/) {
      const NodeId child = walker_.word().children(node)[position];
      ahead_.emplace_back(child, pose);
      walker_.go_through(pose, child);
    });
    std::reverse(ahead_.begin() + older, ahead_.end());
  }

  template <class Close>
  void obey(NodeId leaf, const Pose& pose, std::size_t position, const Close& close) {
    for_each_record(Content::corners, walker_.word().command(leaf), [&](kernels::Corner corner) {
      if (corner == kernels::Corner::opens) return open_.push_back({{}, position});
      if (open_.empty()) return;
      OpenPolygon& last = open_.back();
      if (corner == kernels::Corner::marks)
        return last.corners.push_back(walker_.end_of(pose, leaf));
      if (corner == kernels::Corner::tags)
        return last.tags.push_back({walker_.word().command(leaf).tag, pose.colour,
                                    static_cast<std::uint32_t>(last.corners.size())});
      if (last.position != position && !last.corners.empty())
        close(std::move(last.corners), std::move(last.tags), pose);
      open_.pop_back();
    });
  }

  Walker& walker_;
  std::size_t& work_;
  std::vector<OpenPolygon> open_;
  std::vector<std::pair<NodeId, Pose>> ahead_;  // The next in the word is last.
};

}  // namespace lsys
