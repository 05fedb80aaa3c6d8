// The passes of kernels/turtle/, on whichever back end.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "backends/engine.hpp"
#include "kernels/base/camera.hpp"
#include "kernels/rewrite/rules.hpp"
#include "kernels/turtle/blocks.hpp"
#include "kernels/turtle/extent.hpp"
#include "kernels/turtle/plane.hpp"
#include "kernels/turtle/steered.hpp"

namespace lsys {

/// Where the emit pass writes: `open` gives device arrays, and `close` follows their filling.
template <class Line>
class SegmentTarget {
 public:
  virtual ~SegmentTarget() = default;
  /// Which of the next `count` segments of the figure to emit.
  virtual kernels::Interval select(std::uint64_t count) { return {0, count}; }
  virtual bool wants_attributes() const { return false; }
  /// The most segments that a GPU's next `open` may ask for. `usual` fits a buffer in the budget.
  virtual std::size_t window(std::size_t usual) const { return usual; }
  virtual kernels::SegmentArrays<Line> open(std::size_t count) = 0;
  virtual void close() = 0;
  /// Follows the last `close`.
  virtual void finish() {}
};

template <class Motion, class Line>
struct TurtleTask {
  Motion motion;
  typename Motion::Transform origin;
  DeviceSpan<const kernels::Block<Motion>> blocks;
  kernels::BlockGeometry<Motion, kernels::RealOf<Line>> geometry;
  SegmentTarget<Line>* target;
  bool has_single_symbols;  ///< Whether each token stands for exactly one symbol, and none cuts.
  bool has_branches;
};

/// Walks the chunks of one word, in order.
class Walker {
 public:
  virtual ~Walker() = default;
  virtual void walk(const kernels::Modules& chunk) = 0;

  /// Its state between two chunks, from which another walker of the same task can go on.
  virtual std::vector<std::byte> save() = 0;
  virtual void restore(std::span<const std::byte> saved) = 0;
};

class PlaneTurtlePasses {
 public:
  template <class... Lines>
  using TaskFor = std::variant<TurtleTask<kernels::Plane, Lines>...>;
  using Task = TaskFor<Segment<float>, Segment<double>>;

  virtual ~PlaneTurtlePasses() = default;
  virtual std::unique_ptr<Walker> walker(const Task& task) = 0;
  virtual Box enclose(DeviceSpan<const Segment<double>> lines, Buffer<Box>& scratch) = 0;

  using Coordinates = std::variant<DeviceSpan<const float>, DeviceSpan<const double>>;
  virtual bool are_within(const Coordinates& numbers, double most) = 0;
};

class SpaceTurtlePasses {
 public:
  template <class... Lines>
  using TaskFor =
      std::variant<TurtleTask<kernels::Space, Lines>..., TurtleTask<kernels::Steered, Lines>...>;
  using Task = TaskFor<Segment<float>, Segment<double>, Segment3<float>, Segment3<double>>;

  virtual ~SpaceTurtlePasses() = default;
  virtual std::unique_ptr<Walker> walker(const Task& task) = 0;
  virtual kernels::TurnedExtent enclose(DeviceSpan<const Segment3<double>> lines,
                                        DeviceSpan<const kernels::Attributes> attributes,
                                        double step, const kernels::Axes<double>& turn,
                                        Buffer<kernels::TurnedExtent>& scratch) = 0;

  using SeenSegments = std::variant<kernels::SegmentArrays<Segment<double>>,
                                    kernels::SegmentArrays<Segment3<double>>>;
  virtual void foreshorten(DeviceSpan<const Segment3<double>> lines,
                           const kernels::Camera<double>& camera, const SeenSegments& output) = 0;
};

}  // namespace lsys
