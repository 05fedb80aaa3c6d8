// Tracing single lines through a scene on the host, without `$` and tropism.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "scene/shape.hpp"
#include "scene/solid/scene_tables.hpp"

namespace lsys {

/// Traces probes through the children of one node, in that node's frame.
class ProbeTracer {
 public:
  using Instance = kernels::Instance3<float>;

  /// The node's descendants must have their stand-ins.
  ProbeTracer(const SceneTables& tables, std::uint32_t node);

  std::span<const Instance> children() const { return children_; }
  std::vector<Instance> children_of(const Instance& parent) const;

  Shape::Placed place(const Instance& shape) const {
    return Shape::place(shape, radii_, *tables_.skins);
  }

  /// Counts the children, but for `known`, that the probe's line meets, and moves the probe to the
  /// foremost of them all. `known` is the index of one that it lies on, or beyond the last.
  int trace(Probe& probe, std::size_t known, Chance& chance);

 private:
  struct Visit {
    Instance instance;  ///< In a frame whose z axis is the line.
    std::size_t child;
  };

  struct Meeting {
    float z;
    kernels::Lineage lineage;
  };

  void for_each_child(const Instance& parent, const auto& visit) const;
  bool may_meet(const Instance& instance) const;
  std::optional<Meeting> meet_stand_in(const Instance& instance, Chance& chance) const;

  const SceneTables& tables_;
  kernels::Radii radii_;
  std::vector<Instance> children_;
  std::vector<Visit> queue_;
};

}  // namespace lsys
