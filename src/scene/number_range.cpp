#include "scene/number_range.hpp"

#include <fmt/format.h>

#include "geometry/extent.hpp"
#include "grammar/text.hpp"
#include "scene/scene.hpp"

namespace lsys {

Engine& NumberRange::engine() { return scene_.engine(); }

double NumberRange::log_bound() {
  constexpr double kLogMostSymbols = 20;  // No job gets through more.
  const Grammar& grammar = scene_.grammar();
  const bool knows_parameters = scene_.plan().streams_graph || !scene_.features().takes_parameters;
  const bool widens = std::ranges::any_of(grammar.letters, [](const Letter& letter) {
    return letter.command.action == Action::narrow &&
           (letter.command.takes_parameter || std::abs(letter.command.amount) > 1);
  });
  if (!scene_.options().population.is_one_plant()) return HUGE_VAL;
  if (scene_.features().changes_scale || !knows_parameters || widens) return HUGE_VAL;
  double most = std::max(grammar.system.defaults.width, 1.0);
  for (const Letter& letter : grammar.letters)
    most = std::max(most, std::abs(letter.command.amount));
  if (scene_.features().takes_parameters) {
    const WordGraph& graph = scene_.word_graph();
    for (NodeId leaf = 0; leaf < graph.leaves(); ++leaf)
      most = std::max(most, std::abs(graph.command(leaf).amount));
  }
  // Widths are floats, and in steps.
  if (scene_.features().has_widths && most > 1e15) return HUGE_VAL;
  return std::log10(most) + std::log10(std::max(grammar.system.step, 1.0)) + kLogMostSymbols;
}

void NumberRange::refuse(bool in_single) const {
  if (!in_single) throw OutOfRange(overflow_of(scene_.system()));
  throw OutOfRange(
      fmt::format("{} at n={} is too large for single precision; use --precision double, with "
                  ".npy, .ply or .obj",
                  printable(scene_.system().name), generation_of(scene_.system())));
}

void NumberRange::refuse_width() const {
  throw OutOfRange(fmt::format("{} at n={} has a width that is too large for single precision",
                               printable(scene_.system().name), generation_of(scene_.system())));
}

}  // namespace lsys
