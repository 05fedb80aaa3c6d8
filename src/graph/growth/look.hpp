// The parts of the turtle's state that do not move it: its width, its colour and its hand.
#pragma once

#include <vector>

#include "graph/command_word.hpp"
#include "kernels/turtle/attributes.hpp"

namespace lsys {

struct Paint {
  float width = -1;  ///< See kernels::width_after.
  kernels::ColourChange colour{};
};

/// What some commands make of the paint that they start with.
struct Look {
  double gain = 1;  ///< The width becomes `gain` times what it was, plus `offset`.
  double offset = 0;
  Action setter = Action::none;  ///< The command that has set the width, if one has had a say.
  kernels::ColourChange colour{};
  bool is_mirrored = false;

  /// Returns false for a command that leaves it alone.
  bool take(const Command& command);
  Paint applied_to(const Paint& start) const;
  /// Colours and mirrors cannot be partly there, so they change halfway.
  static Look between(const Look& from, const Look& to, double fraction);
};

/// Follows the paint through a word of commands.
class PaintTracker {
 public:
  explicit PaintTracker(const System& system);

  void take(const Command& command);

  Paint paint;

 private:
  std::vector<Paint> saved_;
};

}  // namespace lsys
