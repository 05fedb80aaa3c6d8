// A checked system, with its symbols numbered.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "grammar/expression.hpp"
#include "grammar/turtle_actions.hpp"
#include "lsys/system.hpp"

namespace lsys {

using Symbol = std::uint16_t;
using Word = std::vector<Symbol>;

/// The brackets have these numbers in every grammar.
inline constexpr Symbol kOpen = 0;
inline constexpr Symbol kClose = 1;

/// The sets of rules, in the order that they apply.
enum class Phase : std::uint8_t { production, decomposition, homomorphism, turtle };

inline constexpr std::size_t kPhases = 4;

struct Alternative {
  Word successor;
  double weight;                          ///< As written, or 0 for a rule that is no random choice.
  std::optional<std::size_t> production;  ///< Its index in the Grammar; unset for "stays as it is".

  // The fields from here on serve a conditional grammar. Matched modules with parameters are
  // numbered from 1, in the order of `left` and then `right`.
  Phase phase = Phase::production;
  Word left{};  ///< Nearest first.
  Word right{};
  Program condition{};
  Program locals{};                  ///< The odds and the arguments need it to have run.
  Program odds{};                    ///< If not empty, it gives the weight.
  std::vector<Program> arguments{};  ///< Of all the successor's modules, in order.
  bool is_random = false;            ///< Whether it draws a random number.
  /// Whether it can pass over a module, and yet take that same module later.
  bool is_fickle = false;

  bool has_context() const { return !left.empty() || !right.empty(); }
};

struct Letter {
  std::string spelling;
  Command command;
  /// Its rules, of which there is at least one. In a conditional grammar, those of a phase are
  /// tried in order. In any other, they form one random choice.
  std::vector<Alternative> alternatives{};
  std::size_t arity = 0;
  bool is_ignored = false;

  bool has_rules_in(Phase phase) const;
  /// Whether it stays as it is through all generations.
  bool is_finished() const {
    return !has_rules_in(Phase::production) && !has_rules_in(Phase::decomposition);
  }
};

inline bool draws(const Letter& letter) {
  return letter.command.action == Action::draw || letter.command.action == Action::draw_second;
}

/// From 1, in System::organs, or 0 if it is none.
inline std::int32_t organ_kind_of(const System& system, const Letter& letter) {
  const auto found =
      std::ranges::find(system.organs, letter.spelling.substr(0, letter.spelling.find('(')));
  return found == system.organs.end()
             ? 0
             : static_cast<std::int32_t>(found - system.organs.begin()) + 1;
}

/// The command of a module with that letter and those parameters. They are filled in, so the result
/// takes no parameter.
inline Command command_of(const Letter& letter, std::span<const double> parameters) {
  Command command = letter.command;
  if (std::exchange(command.takes_parameter, false)) command.amount *= parameters[0];
  return command;
}

/// The system's n, with its fraction.
inline double generation_of(const System& system) { return system.iterations + system.fraction; }

inline void set_generation(System& system, double n) {
  system.iterations = static_cast<std::uint32_t>(n);
  system.fraction = n - system.iterations;
}

/// Holds only the symbols that the axiom can lead to.
struct Grammar {
  /// It leaves out the phases after `last`. Throws an InputError where the system is malformed.
  /// The `varying` constants are left to each plant of a forest.
  explicit Grammar(System from, Phase last = Phase::turtle, std::vector<std::string> varying = {});
  /// A grammar without rules, for a word that is given by its graph. It has a letter for each
  /// command, of which the first two are the brackets, and each module has one parameter.
  Grammar(System from, std::span<const Command> commands);

  System system;
  std::shared_ptr<const ShapeLibrary>
      shapes;  ///< Null if it has none, or lacks the turtle's phase.
  std::vector<std::string> varying_constants;
  std::vector<Production> productions;  ///< Of all its phases.
  std::vector<Letter> letters;          ///< By symbol.
  Word axiom;
  std::vector<Program> axiom_arguments;
  /// Whether each module has to try its rules: some have a context, a condition or parameters, or
  /// are not of the first phase. Else every argument is a constant, and `F(2)` is simply a letter
  /// of its own.
  bool is_conditional = false;
  /// For each phase: how many rounds of rewriting it runs each time that it comes.
  std::array<std::uint32_t, kPhases> rounds{1, 0, 0, 0};
  /// The symbol that takes the rest of its branch out of the next generation, if any.
  std::optional<Symbol> cutter;
  /// Whether its word lacks branches that the turtle would skip: see `stunt_cut_branches`.
  bool is_stunted = false;

  std::uint32_t rounds_of(Phase phase) const { return rounds.at(static_cast<std::size_t>(phase)); }
  /// Whether the turtle reads another word than the last generation.
  bool interprets() const { return rounds_of(Phase::homomorphism) + rounds_of(Phase::turtle) > 0; }
  /// Whether what becomes of a module can depend on others.
  bool has_contexts() const;
  bool is_stochastic() const;
  /// Whether its random choices go by a module's variant, rather than by its place in the word.
  bool has_variants() const { return system.variants > 0 && is_stochastic(); }
  /// Whether equal modules of a generation have equal descendants, so that it can have a graph.
  bool repeats() const { return !has_contexts() && (!is_stochastic() || has_variants()); }
  /// Whether each symbol always has the same successor.
  bool is_fixed() const { return !is_conditional && !is_stochastic(); }
  /// The most parameters of any letter.
  std::size_t arity() const;
  /// How many numbers a module has while it is derived: its parameters, and last its variant.
  std::size_t stride() const { return arity() + (has_variants() ? 1 : 0); }
  bool uses(std::initializer_list<Action> actions) const;

  /// Whether the brackets stay as they are and every successor closes just what it opens.
  /// A symbol's descendants then never touch a branch outside themselves.
  bool has_balanced_successors() const;

  /// A message that points at a symbol of a production's successor, or of the axiom if unset.
  std::string point_at(std::optional<std::size_t> production, std::size_t position,
                       std::string_view cause) const;
};

/// At most `depth`. Rounds end early once the last cannot have made a symbol that has a rule.
std::uint32_t rounds_needed(const Grammar& grammar, Phase phase, std::uint32_t depth);

/// The position of the first ']' that closes nothing within `word`.
std::optional<std::size_t> first_unmatched_close(std::span<const Symbol> word);

/// Whether `word`, as the successor of `symbol`, is balanced or is that same bracket.
bool keeps_brackets_apart(std::size_t symbol, std::span<const Symbol> word);

}  // namespace lsys
