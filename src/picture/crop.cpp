#include "picture/crop.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "picture/level_of_detail.hpp"

namespace lsys {
namespace {

// The walk takes one thread, and about 30 times as long for a segment as the passes do.
constexpr double kLogLeastSaving = 1.5;
constexpr std::size_t kMostInEstimate = 1 << 14;
constexpr std::size_t kNodesInChunk = 1 << 17;

}  // namespace

std::optional<Crop> Crop::of(Job& job, const View& view) {
  if (!job.plan().has_level_of_detail() || !may_crop(view)) return std::nullopt;
  Crop crop(job, frame_figure(job.system(), job.figure().outline(), view));
  if (crop.log_segments_ + kLogLeastSaving > job.estimate().segments) return std::nullopt;
  return crop;
}

Crop::Crop(Job& job, const Frame& frame)
    : job_(job),
      frame_(frame),
      cutter_(job.figure().graph(), frame, job.system().step, kMostInEstimate),
      log_segments_(log2_ink_of(cutter_.first_cut(std::max(frame.width, frame.height) / 8.0)) *
                    std::log10(2.0)) {}

PlacedSegment Crop::segment_of(const Occurrence& leaf) const {
  const Pose& from = leaf.state;
  const Pose to = cutter_.graph().headings().compose(from, cutter_.graph()[leaf.node].net);
  const double step = job_.system().step;
  return {{frame_.center_x + from.x * step, frame_.center_y + from.y * step,
           frame_.center_x + to.x * step, frame_.center_y + to.y * step},
          {.depth = leaf.depth, .colour = from.colour},
          leaf.start};
}

void Crop::stream(const std::function<void(std::span<const PlacedSegment>)>& sink) {
  warn_of_lost_pixels(job_, frame_);
  const auto report = job_.reporter("drawing", "segments", log_segments_);
  Cut pending = cutter_.whole();  // The next in the word is on top.
  std::vector<PlacedSegment> chunk;
  while (!pending.empty()) {
    job_.poll();
    for (std::size_t nodes = 0; nodes < kNodesInChunk && !pending.empty(); ++nodes) {
      const Occurrence next = pending.back();
      pending.pop_back();
      if (cutter_.graph()[next.node].height == 0) {
        chunk.push_back(segment_of(next));
        continue;
      }
      const auto older = std::ssize(pending);
      cutter_.add_children_in_view(next, pending);
      std::reverse(pending.begin() + older, pending.end());
    }
    if (!chunk.empty()) sink(chunk);
    report(chunk.size());
    chunk.clear();
  }
}

}  // namespace lsys
