// Each turtle, as data over the general one: a table of commands, and rules that spell out what is
// no single command.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "grammar/symbols.hpp"
#include "kernels/turtle/attributes.hpp"
#include "kernels/turtle/command.hpp"
#include "lsys/system.hpp"

namespace lsys {

using kernels::Action;
using kernels::Command;

/// Whether its segments are smooth limbs. Only those can have a texture.
inline bool has_limbs(const System& system) {
  return system.limbs == Limbs::smooth ||
         std::ranges::count(system.textures, "limbs", &Asset::name) > 0;
}

/// As in kernels::Attributes.
inline float first_width(const System& system) {
  const TurtleDefaults& defaults = system.defaults;
  if (defaults.width > 0 && !defaults.has_pixel_widths) return static_cast<float>(defaults.width);
  return has_limbs(system) ? 0.1F : -1;  // A limb has a size in the world.
}

/// How the turtle's commands pick from a style's colours.
struct Colouration {
  explicit Colouration(const Style& style) {
    const auto count = static_cast<int>(style.colors.size());
    if (style.blends_colors)
      steps = (kernels::kBlendedColours - 1) /
              ((count == 0 ? kernels::kColours : std::max(count, 2)) - 1);
    if (count > kernels::kColours) range = kernels::ColourRange::wrapping;
    if (count > kernels::kColours && style.holds_last_color) range = kernels::ColourRange::holding;
    if (style.blends_colors) range = kernels::ColourRange::blending;
  }
  bool operator==(const Colouration&) const = default;

  kernels::ColourRange range = kernels::ColourRange::short_palette;
  int steps = 1;  ///< How many indices lie between two colours.
};

inline kernels::ColourChange first_colour(const System& system) {
  const Colouration colouration(system.style);
  if (system.defaults.color == 0) return {};
  return kernels::ColourChange::of({.action = Action::set_colour,
                                    .tag = static_cast<std::uint8_t>(colouration.range),
                                    .amount = 1.0 * system.defaults.color * colouration.steps});
}

/// A symbol's command without parameters, and with some.
struct Meaning {
  Command bare;
  Command given;
};

using Meanings = std::map<std::string, Meaning, std::less<>>;

class ShapeLibrary;

/// What each symbol means to the turtle, from the preset and the `draw` and `move` sets.
class TurtleActions {
 public:
  /// `shapes` may be null.
  TurtleActions(const System& system, const ShapeLibrary* shapes);

  /// For a symbol with arguments, the command takes a parameter if the first has a meaning.
  Command of(const WrittenSymbol& symbol) const;

  /// They rewrite the word last of all. Their successors are in an alphabet of their own.
  std::vector<Production> rules() const;
  Command of_own_alphabet(const WrittenSymbol& symbol) const;

 private:
  void list(const std::string& symbols, Action action);
  Command of_preset(const WrittenSymbol& symbol) const;

  const System& system_;
  const ShapeLibrary* shapes_;
  Meanings preset_;
  Meanings listed_;
  Meanings own_alphabet_;
};

}  // namespace lsys
