// A small output far from the origin, whose shape its numbers cannot hold.
#pragma once

#include "job/job.hpp"

namespace lsys {

/// The output of a job again, as with `--origin start`.
class RecentredOutput {
 public:
  /// `selection` is that job's. It must outlive this.
  explicit RecentredOutput(Job& selection);

  Job& job() { return selection_; }
  /// The longest side of the box around its points. It stops once that is over `enough`, and shows
  /// each point until then.
  double extent(double enough, const std::function<void(const kernels::Vector3&)>& show = {});

 private:
  Job whole_;
  Job& selection_ = whole_.selection();
};

template <class Line>
inline constexpr bool kIsSingle = std::is_same_v<kernels::RealOf<Line>, float>;

/// Makes the figure of a selection refuse its next output, before the first segment of that, if
/// rounding would move its points by over kMostRounding of its extent.
void guard_rounding(Job& selection, bool is_single);

}  // namespace lsys
