#pragma once

#include <map>
#include <string>

#include "grammar/grammar.hpp"
#include "grammar/symbols.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// What each symbol means to the turtle, from the preset and the `draw` and `move` sets.
class TurtleActions {
 public:
  explicit TurtleActions(const System& system);

  Action of(const WrittenSymbol& symbol) const;

 private:
  void list(const std::string& symbols, Action action);

  const System& system_;
  std::map<std::string, Action> listed_;
};

}  // namespace lsys
