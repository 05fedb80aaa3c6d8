// Each turtle, as data over the general one: a table of commands, and rules that spell out what is
// no single command.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "grammar/symbols.hpp"
#include "kernels/turtle/command.hpp"
#include "lsys/system.hpp"

namespace lsys {

using kernels::Action;
using kernels::Command;

/// As in kernels::Attributes.
inline float first_width(const System& system) {
  const TurtleDefaults& defaults = system.defaults;
  return defaults.width > 0 && !defaults.has_pixel_widths ? static_cast<float>(defaults.width) : -1;
}

/// A symbol's command without parameters, and with some.
struct Meaning {
  Command bare;
  Command given;
};

using Meanings = std::map<std::string, Meaning, std::less<>>;

/// What each symbol means to the turtle, from the preset and the `draw` and `move` sets.
class TurtleActions {
 public:
  explicit TurtleActions(const System& system);

  /// For a symbol with arguments, the command takes a parameter if the first has a meaning.
  Command of(const WrittenSymbol& symbol) const;

  /// They rewrite the word last of all. Their successors are in an alphabet of their own.
  std::vector<Production> rules() const;
  Command of_own_alphabet(const WrittenSymbol& symbol) const;

 private:
  void list(const std::string& symbols, Action action);
  Command of_preset(const WrittenSymbol& symbol) const;

  const System& system_;
  Meanings preset_;
  Meanings listed_;
  Meanings own_alphabet_;
};

}  // namespace lsys
