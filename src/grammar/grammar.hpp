// A checked system, with its symbols numbered.
#pragma once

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

struct Alternative {
  Word successor;
  double weight;                          ///< As written, or 0 for a rule that is no random choice.
  std::optional<std::size_t> production;  ///< Its index in the System; unset for "stays as it is".

  // For a conditional grammar. Matched modules with parameters are numbered from 1, in the order of
  // `left` and then `right`.
  Word left{};  ///< Nearest first.
  Word right{};
  Program condition{};
  std::vector<Program> arguments{};  ///< Of all the successor's modules, in order.
};

struct Letter {
  std::string spelling;
  Command command;
  /// At least one. In a conditional grammar they are tried in order; else they form one choice.
  std::vector<Alternative> alternatives{};
  std::size_t arity = 0;
  bool is_ignored = false;
};

inline bool draws(const Letter& letter) {
  return letter.command.action == Action::draw || letter.command.action == Action::draw_second;
}

/// The command of a module with that letter and those parameters, which it no longer takes.
inline Command command_of(const Letter& letter, std::span<const double> parameters) {
  Command command = letter.command;
  if (std::exchange(command.takes_parameter, false)) command.amount *= parameters[0];
  return command;
}

/// Holds only the symbols that the axiom can lead to.
struct Grammar {
  /// Throws an InputError where the system is malformed.
  explicit Grammar(System from);

  System system;
  std::vector<Letter> letters;  ///< By symbol.
  Word axiom;
  std::vector<double> axiom_arguments;
  /// Whether some rule has a context, a condition or parameters. If none has, every argument is a
  /// constant, and `F(2)` is simply a letter of its own.
  bool is_conditional = false;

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

/// The position of the first ']' that closes nothing within `word`.
std::optional<std::size_t> first_unmatched_close(std::span<const Symbol> word);

/// Whether `word`, as the successor of `symbol`, is balanced or is that same bracket.
bool keeps_brackets_apart(std::size_t symbol, std::span<const Symbol> word);

}  // namespace lsys
