#pragma once

#include "kernels/base/tiles.hpp"
#include "kernels/tree/tree.hpp"
#include "kernels/turtle/blocks.hpp"
#include "kernels/turtle/steered.hpp"

namespace lsys::kernels {

/// The turtle, where it stands in a tree.
struct TreePose {
  Steered::Transform state;
  std::uint32_t depth = 0;         ///< Of brackets.
  std::int64_t last_segment = -1;  ///< On the way from its plant's root, counted within the figure.
};

/// What is left to walk of a branch.
struct Branch {
  TreePose pose;
  std::uint32_t node;
  std::uint32_t step;
  std::uint32_t record;  ///< The next.
  std::uint32_t end;     ///< Of its records. It is kAbsent for the stem of a root.
};

struct TreeWalk {
  Tree tree{};
  DeviceSpan<const TreeStep> steps{};
  Steered turtle;
  double step_length;
  Interval window{};              ///< The records to write.
  std::int64_t first_record = 0;  ///< Within the figure.

  /// Node k is the root of plant k, whose records start at entry k. Empty if `branches` is given.
  DeviceSpan<const std::uint32_t> root_offsets{};
  /// The poses that earlier trees have saved. Each root starts with the last.
  DeviceSpan<const TreePose> earlier{};
  DeviceSpan<const Vector3> places{};  ///< Unless empty, each root is moved by its own.
  /// Unless empty, it gets the poses that the one root saves, and last the one that it ends with.
  DeviceSpan<TreePose> later{};
  DeviceSpan<const Branch> branches{};
  DeviceSpan<Branch> put_off{};
  DeviceSpan<std::uint32_t> put_off_count{};
  DeviceSpan<std::int64_t> parents{};  ///< Unless empty, it gets each segment's `last_segment`.
};

}  // namespace lsys::kernels
