#pragma once

#include "backends/turtle_passes.hpp"
#include "geometry/figure.hpp"
#include "geometry/tree/tree_stream.hpp"

namespace lsys {

// A grammar's turtle, in the frame of a camera.
kernels::Steered steered_turtle(const kernels::Space& space, const Grammar& grammar,
                                const kernels::Axes<double>& camera);
kernels::Steered::Transform first_state(const System& system, const kernels::Axes<double>& camera);

/// Grows a figure's plants as trees, and walks those into a target.
template <class Line>
class TreeTracer {
 public:
  /// All three must outlive it.
  TreeTracer(Engine& engine, const Figure& figure, SegmentTarget<Line>& target)
      : engine_(engine),
        figure_(figure),
        target_(target),
        grove_(engine, figure.grammar, {figure.content, target.wants_attributes()}) {}

  void trace() {
    TreeStream trees(grove_, figure_.grammar, figure_.plants, figure_.derivation.on_work);
    for (auto shares = trees.next(); !shares.empty(); shares = trees.next()) {
      const std::uint64_t first = records_;
      ends_.clear();
      for (std::size_t i = 0; i < shares.size(); ++i) prepare(i, shares[i]);
      if (figure_.ancestry.ends) figure_.ancestry.ends(ends_);
      const auto [begin, end] = target_.select(records_ - first);
      for (std::size_t done = begin; done < end;) {
        const std::size_t count =
            std::min(target_.window(engine_.sizes().chunk_segments), end - done);
        emit(shares.size(), {first + done, first + done + count});
        done += count;
      }
    }
  }

 private:
  /// How one forest is to be walked.
  struct Start {
    kernels::Memory& memory;
    kernels::TreeWalk walk{};
    Buffer<kernels::TreePose> poses{memory};
    Buffer<kernels::Vector3> places{memory};
  };

  void prepare(std::size_t index, const TreeStream::Share& share) {
    if (index == starts_.size()) starts_.push_back({memory_});
    Start& start = starts_[index];
    Forest& forest = grove_[index];
    const System& system = figure_.grammar.system;
    start.walk = {.turtle = steered_turtle({}, figure_.grammar, figure_.camera.axes),
                  .step_length = system.step,
                  .first_record = static_cast<std::int64_t>(records_),
                  .earlier = origin_.span()};
    if (share.starts_plants && figure_.plants.place_of) {
      std::vector<kernels::Vector3> places;
      for (std::size_t plant = share.plants.begin; plant < share.plants.end; ++plant)
        places.push_back(
            figure_.camera.axes.direction(figure_.plants.place_of(plant) * (1 / system.step)));
      start.places.assign(places);
      start.walk.places = start.places.span();
    }
    if (share.starts_plants) depth_ = 0;
    if (!share.starts_plants || !share.ends_plants) link(forest, share, start);
    if (share.ends_plants && figure_.ancestry.ends) {
      for (const std::uint32_t end : forest.offsets().subspan(1)) ends_.push_back(records_ + end);
    }
    records_ += forest.offsets().back();
  }

  /// Takes the poses that a stretch starts from, and walks its stem for those that it leaves.
  void link(Forest& forest, const TreeStream::Share& share, Start& start) {
    const auto [saves, restores] = forest.unmatched_brackets();
    depth_ -= restores;
    if (!share.starts_plants) {
      const DeviceSpan<kernels::TreePose> earlier = start.poses.resize(restores + 1);
      memory_.copy(earlier.address(), open_.span().address() + depth_,
                   earlier.size() * sizeof(kernels::TreePose));
      start.walk.earlier = earlier;
    }
    if (share.ends_plants) return;
    open_.grow(depth_ + saves + 1);
    kernels::TreeWalk stem = start.walk;
    stem.later = open_.span().slice(depth_, saves + 1);
    forest.walk(stem, kernels::SegmentArrays<Line>{});
    depth_ += saves;
  }

  /// `records` count within the figure.
  void emit(std::size_t forests, kernels::Interval records) {
    const std::size_t count = records.end - records.begin;
    const kernels::SegmentArrays<Line> arrays = target_.open(count);
    const DeviceSpan<std::int64_t> parents = parents_.resize(figure_.ancestry.parents ? count : 0);
    grove_.for_each(Stage::emit, forests, [&](std::size_t index) {
      kernels::TreeWalk walk = starts_[index].walk;
      const auto first = static_cast<std::size_t>(walk.first_record);
      const std::size_t begin = std::max(first, records.begin);
      const std::size_t end = std::min(first + grove_[index].offsets().back(), records.end);
      if (begin >= end) return;
      const auto own = [&](auto all) {
        return all.empty() ? all : all.slice(begin - records.begin, end - begin);
      };
      walk.window = {begin - first, end - first};
      walk.parents = own(parents);
      grove_[index].walk(walk,
                         kernels::SegmentArrays<Line>{own(arrays.lines), own(arrays.attributes)});
    });
    if (figure_.ancestry.parents) figure_.ancestry.parents(parent_reader_.read(parents));
    target_.close();
  }

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  const Figure& figure_;
  SegmentTarget<Line>& target_;
  Grove grove_;
  std::deque<Start> starts_;
  std::uint64_t records_ = 0;
  std::vector<std::uint64_t> ends_;
  Buffer<kernels::TreePose> origin_{
      memory_,
      std::array{kernels::TreePose{first_state(figure_.grammar.system, figure_.camera.axes)}}};
  Buffer<kernels::TreePose> open_{memory_};  // The poses of the open branches, and the present one.
  std::size_t depth_ = 0;
  Buffer<std::int64_t> parents_{memory_};
  kernels::HostReader<std::int64_t> parent_reader_{memory_};
};

}  // namespace lsys
