// Tracing single lines through a scene on the host, without `$` and tropism.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/base/random.hpp"
#include "scene/solid/scene_tables.hpp"

namespace lsys {

/// A stream of random numbers that depends on its seed alone.
class Chance {
 public:
  explicit Chance(std::uint64_t seed) : seed_(kernels::mix(seed + 1)) {}

  /// A random number from 0 up to 1.
  float share() { return kernels::share_of_bits(kernels::split_mix(seed_, drawn_++) >> 32); }
  /// A random point, evenly within the unit ball.
  kernels::Triple<float> point();

 private:
  std::uint64_t seed_;
  std::uint64_t drawn_ = 0;
};

/// Where a line first meets something, as seen from the side that `toward_eye` points to.
struct Probe {
  kernels::Triple<float> point;
  kernels::Triple<float> toward_eye;  ///< A unit vector.
  kernels::Lineage lineage;
};

/// Traces probes through the children of one node, in that node's frame.
class ProbeTracer {
 public:
  using Instance = kernels::Instance3<float>;

  /// The node's descendants must have their stand-ins.
  ProbeTracer(const SceneTables& tables, std::uint32_t node);

  std::span<const Instance> children() const { return children_; }

  struct Tube {
    kernels::Triple<float> from, to;
    float radius;
  };
  /// The primitive as a tube, or nothing if it is drawn as a triangle.
  std::optional<Tube> as_tube(const Instance& primitive) const;

  /// A probe that is drawn evenly from all lines that meet a primitive.
  Probe probe_of(const Instance& primitive, Chance& chance) const;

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
  std::optional<Meeting> meet_primitive(const Instance& primitive) const;
  std::optional<Meeting> meet_stand_in(const Instance& instance, Chance& chance) const;

  const SceneTables& tables_;
  double per_step_;
  std::vector<Instance> children_;
  std::vector<Visit> queue_;
};

}  // namespace lsys
