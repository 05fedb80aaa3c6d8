// A checked system, with its symbols numbered.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

using Symbol = std::uint16_t;
using Word = std::vector<Symbol>;

/// The brackets have these numbers in every grammar.
inline constexpr Symbol kOpen = 0;
inline constexpr Symbol kClose = 1;

/// What the turtle does at a symbol other than a bracket.
enum class Action { none, draw, move, plus, minus, turn_around, unsupported };

struct Alternative {
  Word successor;
  double weight;                          ///< Above 0, and as written.
  std::optional<std::size_t> production;  ///< Its index in the System; unset for "stays as it is".
};

struct Letter {
  std::string spelling;
  Action action;
  std::vector<Alternative> alternatives;  ///< At least one.
};

/// Holds only the symbols that the axiom can lead to.
struct Grammar {
  /// Throws an InputError where the system is malformed.
  explicit Grammar(System from);

  System system;
  std::vector<Letter> letters;  ///< By symbol.
  Word axiom;

  bool is_stochastic() const;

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
