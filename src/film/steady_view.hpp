#pragma once

#include <functional>

#include "film/timeline.hpp"
#include "job/job.hpp"
#include "scene/frame.hpp"

namespace lsys {

/// The view of each frame. It is the one that a still would have, but for two things. All frames
/// have one size. And where the camera moves, a figure is framed by all that it can show from any
/// side, so that it does not seem to breathe.
class SteadyView {
 public:
  /// `job_at(frame)` gives a job that lasts until the next call. The timeline must outlive this.
  SteadyView(const Timeline& timeline, const View& given, bool is_fixed,
             const std::function<Job&(std::size_t)>& job_at);

  std::uint32_t width() const { return width_; }
  std::uint32_t height() const { return height_; }

  View of(Job& job) const;

 private:
  /// Finds the one stage and the one overview that hold that many figures, however they are turned.
  void fix(std::size_t figures, const std::function<Job&(std::size_t)>& job_at);
  /// The job's overview, with its boxes replaced by those that the view is to be fitted to.
  Overview to_fit(Job& job) const;

  const Timeline& timeline_;
  View given_;
  std::array<double, 2> elevations_{};  // Of the camera, at the ends.
  std::optional<WorldBox> stage_;       // For a fixed view of a 3D figure that changes.
  std::optional<Overview> of_all_;      // For a fixed view.
  std::uint32_t width_ = 0;
  std::uint32_t height_ = 0;
};

}  // namespace lsys
