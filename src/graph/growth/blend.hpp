// What one module tells the turtle while it grows into its successor. See docs/animation.md.
#pragma once

#include <span>
#include <vector>

#include "graph/command_word.hpp"

namespace lsys {

struct GrowingCommand {
  Command command;
  /// How much a segment or a bracket counts: 0 as it is born, and 1 once it has grown.
  float weight = 1;
};

/// Appends commands that do just what `before` does at a `fraction` of 0, and what `after` does at
/// 1. Neither holds a command that does nothing, other than kOpening and kClosing.
void blend(std::span<const Command> before, std::span<const Command> after, double fraction,
           std::vector<GrowingCommand>& blended);

/// All the commands that `blend` may make of one, but for their amounts.
std::vector<Command> forms_of(const Command& command, double fraction, bool has_tropism);

}  // namespace lsys
