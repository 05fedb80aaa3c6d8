#include "job/number_range.hpp"

#include <fmt/format.h>

#include "geometry/extent.hpp"
#include "grammar/text.hpp"

namespace lsys {

double NumberRange::log_bound() {
  constexpr double kLogMostSymbols = 20;  // No job gets through more.
  const Grammar& grammar = job_.grammar();
  const bool knows_parameters = job_.plan().streams_graph || !job_.features().takes_parameters;
  const bool widens = std::ranges::any_of(grammar.letters, [](const Letter& letter) {
    return letter.command.action == Action::narrow &&
           (letter.command.takes_parameter || std::abs(letter.command.amount) > 1);
  });
  if (!job_.options().population.is_one_plant()) return HUGE_VAL;
  if (job_.features().changes_scale || !knows_parameters || widens) return HUGE_VAL;
  double most = std::max(grammar.system.defaults.width, 1.0);
  for (const Letter& letter : grammar.letters)
    most = std::max(most, std::abs(letter.command.amount));
  if (job_.features().takes_parameters) {
    const WordGraph& graph = job_.word_graph();
    for (NodeId leaf = 0; leaf < graph.leaves(); ++leaf)
      most = std::max(most, std::abs(graph.command(leaf).amount));
  }
  // Widths are floats, and in steps.
  if (job_.features().has_widths && most > 1e15) return HUGE_VAL;
  return std::log10(most) + std::log10(std::max(grammar.system.step, 1.0)) + kLogMostSymbols;
}

void NumberRange::refuse(bool in_single) const {
  if (!in_single) throw OutOfRange(overflow_of(job_.system()));
  throw OutOfRange(
      fmt::format("{} at n={} is too large for single precision; use --precision double, with "
                  ".npy, .ply or .obj",
                  printable(job_.system().name), generation_of(job_.system())));
}

void NumberRange::refuse_width() const {
  throw OutOfRange(fmt::format("{} at n={} has a width that is too large for single precision",
                               printable(job_.system().name), generation_of(job_.system())));
}

}  // namespace lsys
