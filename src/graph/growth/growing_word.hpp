#pragma once

#include "graph/command_word.hpp"
#include "lsys/derive.hpp"
#include "word/growth_probe.hpp"

namespace lsys {

/// The word of a system whose n has a fraction. It has a graph wherever the older generation has
/// one, and else a source that derives that generation on the CPU.
CommandWord grow_word(System system, const Options& options, const Tuning& tuning,
                      const std::function<bool(const Grammar& older)>& tries_graph);

}  // namespace lsys
