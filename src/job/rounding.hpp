// A small output far from the origin, whose shape its numbers cannot hold.
#pragma once

#include "job/job.hpp"

namespace lsys {

/// Makes the figure of a selection refuse its next output, before the first segment of that, if
/// rounding would move its points by over kMostRounding of its extent.
void guard_rounding(Job& selection, bool is_single);

}  // namespace lsys
