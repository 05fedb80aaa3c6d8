// What one module tells the turtle while it grows into its successor. See docs/animation.md.
#pragma once

#include <span>
#include <vector>

#include "graph/growth/look.hpp"

namespace lsys {

struct GrowingCommand {
  Command command;
  /// How much a segment or a bracket counts: 0 as it is born, and 1 once it has grown.
  float weight = 1;
};

/// Where a module stands in the word.
struct Surroundings {
  Paint paint;              ///< That it starts with.
  bool is_followed = true;  ///< False if its branch ends with it.
};

struct Blend {
  std::vector<GrowingCommand> commands;
  bool depends_on_paint = false;
};

/// Makes commands that do just what `before` does at a `fraction` of 0, and what `after` does at 1.
/// Neither holds a command that does nothing, other than kOpening and kClosing. It alters both.
void blend(std::vector<Command>& before, std::vector<Command>& after, double fraction,
           const Surroundings& surroundings, Blend& blended);

/// All the commands that `blend` may make of one, but for their amounts.
std::vector<Command> forms_of(const Command& command, double fraction, bool has_tropism);

}  // namespace lsys
