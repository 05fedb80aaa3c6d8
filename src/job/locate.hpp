#pragma once

#include "job/job.hpp"

namespace lsys {

/// As lsys::locate.
Location locate_segment(Job& job, const std::string& segment);

}  // namespace lsys
