#pragma once

#include <map>
#include <string>

#include "grammar/symbols.hpp"
#include "kernels/turtle/command.hpp"
#include "lsys/system.hpp"

namespace lsys {

using kernels::Action;
using kernels::Command;

/// What each symbol means to the turtle, from the preset and the `draw` and `move` sets.
class TurtleActions {
 public:
  explicit TurtleActions(const System& system);

  /// For a symbol with arguments, the command takes a parameter if the first has a meaning.
  Command of(const WrittenSymbol& symbol) const;

 private:
  void list(const std::string& symbols, Action action);
  Command of_preset(const WrittenSymbol& symbol) const;
  Command with_default(Action action, const WrittenSymbol& symbol, double sign,
                       double fallback) const;
  Command of_abop(const WrittenSymbol& symbol) const;
  Command of_fractint(const WrittenSymbol& symbol) const;

  const System& system_;
  std::map<std::string, Action> listed_;
};

}  // namespace lsys
