#pragma once

#include "cli/command.hpp"

namespace lsys::cli {

extern const Command kAnimate;
extern const Command kBatch;
extern const Command kBench;
extern const Command kDoctor;
extern const Command kExpand;
extern const Command kInfo;
extern const Command kList;
extern const Command kLocate;
extern const Command kRender;
extern const Command kServe;
extern const Command kView;
/// `lsys FILE OUT` and `lsys FILE`, which have no name of their own.
extern const Command kDefault;

}  // namespace lsys::cli
