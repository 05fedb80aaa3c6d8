// Splitting a word's text into symbols.
#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "grammar/text.hpp"
#include "lsys/system.hpp"

namespace lsys {

struct Notation {
  bool has_parameters = false;  ///< Whether parentheses after a symbol hold its arguments.
  bool is_fractint =
      false;  ///< Letter case means nothing, and some symbols are followed by a number.
  bool has_subscripts = true;
  bool has_prefixes = false;  ///< Whether `@` and `~` are one symbol with the next character.
  std::set<std::string, std::less<>> names{};  ///< Symbols of several characters.
};

inline constexpr std::size_t kLongestName = 64;

/// Whether its turtle has the scaled step, the random turn, spheres and discs.
bool has_general_commands(const System& system);
/// The same for one of them with a parameter. The book's turtle has that unless a rule rewrites it.
bool has_general_command(const System& system, std::string_view name);

Notation notation_of(const System& system);

/// For a weight that stands before or after the arrow.
std::string advice_on_weight(std::string_view number);

struct WrittenSymbol {
  std::string spelling;  ///< Such as "F", "F_l" or "@IQ3".
  char32_t letter;       ///< Its first character, which the turtle goes by, or 0 for a name.
  std::size_t offset;    ///< Where it starts in the text, in bytes.
  std::vector<Passage> arguments{};
};

/// Skips spaces, and reads typeset minus signs and dashes as '-'. Throws a TextFault.
void for_each_symbol(std::string_view text, const Notation& notation,
                     const std::function<void(const WrittenSymbol&)>& visit);

/// The same, for a short text.
std::vector<WrittenSymbol> split_symbols(std::string_view text, const Notation& notation = {});

}  // namespace lsys
