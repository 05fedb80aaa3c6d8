#pragma once

#include "backends/turtle_passes.hpp"
#include "geometry/figure.hpp"
#include "geometry/tree/tree_stream.hpp"

namespace lsys {

// A grammar's turtle, in the frame of a camera.
kernels::Steered steered_turtle(const kernels::Space& space, const Grammar& grammar,
                                const kernels::Axes<double>& camera);
kernels::Steered::Transform first_state(const System& system, const kernels::Axes<double>& camera);

/// Walks the trees of a forest into a target.
template <class Line>
class TreeTracer {
 public:
  /// All three must outlive it.
  TreeTracer(Engine& engine, const Figure& figure, SegmentTarget<Line>& target)
      : engine_(engine),
        figure_(figure),
        target_(target),
        forest_(engine, figure.grammar, {figure.content, target.wants_attributes()}) {}

  /// Returns its number of records.
  std::uint64_t trace_plant(std::uint64_t seed) {
    std::uint64_t records = 0;
    start_afresh();
    for (TreeStream trees(forest_, figure_.grammar, seed, figure_.derivation.on_work);
         trees.next();) {
      const auto [saves, restores] = forest_.unmatched_brackets();
      const DeviceSpan<kernels::TreePose> later = later_.resize(saves + 1);
      records += walk(forest_.count_records().back(), later);
      poses_.grow(depth_ - restores + later.size());
      engine_.memory().copy(poses_.span().address() + depth_ - restores, later.address(),
                            later.size() * sizeof(kernels::TreePose));
      depth_ += saves - restores;
    }
    return records;
  }

 private:
  void start_afresh() {
    const kernels::TreePose first{first_state(figure_.grammar.system, figure_.camera)};
    poses_.grow(1);
    engine_.memory().upload(poses_.span().address(), &first, sizeof first);
    depth_ = 0;
  }

  /// Even where no record is wanted, the root's stem is walked, for the poses that it leaves.
  std::uint32_t walk(std::uint32_t records, DeviceSpan<kernels::TreePose> later) {
    kernels::TreeWalk task{.turtle = steered_turtle({}, figure_.grammar, figure_.camera),
                           .step_length = figure_.grammar.system.step,
                           .earlier = poses_.span().slice(0, depth_ + 1),
                           .later = later};
    const auto [first, end] = target_.select(records);
    if (first == end) forest_.walk(task, kernels::SegmentArrays<Line>{});
    const std::size_t most = target_.window(engine_.sizes().chunk_segments);
    for (std::size_t done = first; done < end; done = task.window.end) {
      task.window = {done, std::min(done + std::min(most, end), end)};
      forest_.walk(task, target_.open(task.window.end - done));
      target_.close();
    }
    return records;
  }

  Engine& engine_;
  const Figure& figure_;
  SegmentTarget<Line>& target_;
  Forest forest_;
  Buffer<kernels::TreePose> poses_{
      engine_.memory()};  // Those of the open branches, and the present one.
  std::size_t depth_ = 0;
  Buffer<kernels::TreePose> later_{engine_.memory()};
};

/// How many records the figure has, whatever its window. It walks nothing.
std::uint64_t count_by_trees(Engine& engine, const Figure& figure);

}  // namespace lsys
