// The segments of a small part of a large figure, found through its graph.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "job/job.hpp"
#include "picture/cut.hpp"

namespace lsys {

struct PlacedSegment {
  Segment<double> line;
  kernels::Attributes attributes;
  double place;  ///< The share of the word's segments before it.
};

class Crop {
 public:
  /// Nothing unless the figure has level of detail, and the view leaves out nearly all of it.
  static std::optional<Crop> of(Job& job, const View& view);

  /// The base-10 logarithm of the segments in and around the view.
  double log_segments() const { return log_segments_; }

  /// Each segment that meets the view, in word order and world units. No chunk is empty.
  void stream(const std::function<void(std::span<const PlacedSegment>)>& sink);

 private:
  Crop(Job& job, const Frame& frame);

  PlacedSegment segment_of(const Occurrence& leaf) const;

  Job& job_;
  Frame frame_;
  Cutter cutter_;
  double log_segments_;
};

}  // namespace lsys
