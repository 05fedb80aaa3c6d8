#pragma once

#include "cli/flags.hpp"

namespace lsys::cli {

extern const Command kDoctor;
extern const Command kExpand;
extern const Command kInfo;
extern const Command kList;
extern const Command kRender;
/// `lsys FILE OUT`, which has no name of its own.
extern const Command kUnnamed;

}  // namespace lsys::cli
