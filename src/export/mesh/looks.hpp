// The colours and widths of a figure that has no pixels.
#pragma once

#include "job/job.hpp"
#include "picture/palette.hpp"
#include "picture/scene.hpp"

namespace lsys {

/// A segment as a tube. In world units.
struct Rod {
  kernels::Vector3 from;
  kernels::Vector3 to;
  double radius;
  Color colour;
  std::uint32_t depth;  ///< Of brackets.
};

class Looks {
 public:
  explicit Looks(Job& job);

  const Frame& frame() const { return frame_; }
  /// About the figure's.
  double size() const { return std::max(frame_.width, frame_.height) / frame_.scale; }

  /// `index` is its place in the word.
  Rod rod(const Segment3<double>& line, const kernels::Attributes& attributes,
          std::uint64_t index) const;
  Color of_polygon(std::uint32_t colour) const { return palette_[polygon_shade(frame_, colour)]; }

  /// Each segment of the job's figure, in word order.
  void stream_rods(Job& job, const std::function<void(const Rod&)>& sink) const;

 private:
  Frame frame_;
  Palette palette_;
  SegmentShader shader_;
  double pen_;
};

}  // namespace lsys
