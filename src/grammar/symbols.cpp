#include "grammar/symbols.hpp"

#include <algorithm>
#include <cctype>

#include "grammar/text.hpp"
#include "grammar/text_fault.hpp"

namespace lsys {
namespace {

char32_t as_typed(char32_t code, const Notation& notation) {
  if (is_dash(code)) return '-';
  if (notation.is_fractint) return code >= 'a' && code <= 'z' ? code - 'a' + 'A' : code;
  if (!notation.has_parameters) return code;
  if (code == U'∧' || code == U'ˆ') return '^';
  return code == U'’' || code == U'‘' || code == U'′' ? '\'' : code;
}

/// Reads from the '(' at `open`, and returns the end of its ')'.
std::size_t read_arguments(std::string_view text, std::size_t open,
                           std::vector<WrittenSymbol>& symbols) {
  if (symbols.empty() || !symbols.back().arguments.empty() || symbols.back().letter == '[' ||
      symbols.back().letter == ']') {
    const std::string_view held = text.substr(open + 1, text.find(')', open) - open - 1);
    if (symbols.empty() && parse_number(held)) throw TextFault(open, advice_on_weight(held));
    throw TextFault(open, "'(' must follow a symbol that can take parameters");
  }
  std::size_t depth = 0;
  std::size_t start = open + 1;
  for (std::size_t at = open; at < text.size(); ++at) {
    if (text[at] == '(') ++depth;
    if ((text[at] == ',' || text[at] == ')') && depth == 1) {
      const std::string_view argument = text.substr(start, at - start);
      const bool is_empty_list = text[at] == ')' && start == open + 1 && trim(argument).empty();
      if (!is_empty_list) symbols.back().arguments.push_back({argument, start});
      start = at + 1;
    }
    if (text[at] == ')' && --depth == 0) return at + 1;
  }
  throw TextFault(open, "this '(' is never closed");
}

/// Appends what follows one of Fractint's commands: I and Q in any order, then digits.
std::size_t take_number(std::string_view text, std::size_t start, std::string& spelling) {
  const std::size_t digits =
      std::min({text.find_first_not_of("iIqQ", start), start + 2, text.size()});
  const std::size_t end = std::min(text.find_first_not_of("0123456789.", digits), text.size());
  for (std::size_t at = start; at < end; ++at) {
    spelling += static_cast<char>(std::toupper(text[at]));
  }
  return end;
}

bool awaits_subscript(const std::vector<WrittenSymbol>& symbols) {
  if (symbols.size() < 2 || symbols.back().spelling != "_" || !symbols.back().arguments.empty())
    return false;
  const WrittenSymbol& base = symbols[symbols.size() - 2];
  return is_letter(base.letter) && base.spelling.find('_') == std::string::npos &&
         base.arguments.empty();
}

/// In bytes, or 0 where `text` starts with none.
std::size_t length_of_name(std::string_view text, const Notation& notation) {
  const auto first = notation.names.lower_bound(text.substr(0, 1));
  if (first != notation.names.end() && first->starts_with(text[0])) {
    for (std::size_t length = std::min(text.size(), kLongestName); length > 1; --length) {
      if (notation.names.contains(text.substr(0, length))) return length;
    }
  }
  const bool has_prefix = notation.has_prefixes && text.size() > 1 && is_one_of(text[0], U"@~");
  return has_prefix && (std::isalnum(static_cast<unsigned char>(text[1])) != 0 ||
                        (text[0] == '@' && is_one_of(text[1], U"#!")))
             ? 2
             : 0;
}

}  // namespace

std::string advice_on_weight(std::string_view number) {
  return "a weight goes last, after a colon, as in F -> F+F : " + printable(trim(number));
}

bool has_general_commands(const System& system) {
  return system.turtle == Turtle::houdini || system.turtle == Turtle::cpfg ||
         (system.turtle != Turtle::fractint && !system.homomorphism.productions.empty());
}

bool has_general_command(const System& system, std::string_view name) {
  const auto rewrites_it = [&](const Production& rule) {
    const std::string_view symbol =
        trim(std::string_view(rule.predecessor).substr(0, rule.predecessor.find('(', 1)));
    return name.find(symbol) != std::string_view::npos;
  };
  return has_general_commands(system) ||
         (system.turtle == Turtle::abop && system.parametric &&
          std::ranges::none_of(system.productions, rewrites_it) &&
          std::ranges::none_of(system.decomposition.productions, rewrites_it));
}

Notation notation_of(const System& system) {
  if (system.turtle == Turtle::fractint) return {.is_fractint = true, .has_subscripts = false};
  const bool is_cpfg = system.turtle == Turtle::cpfg;
  const bool is_dialect = is_cpfg || system.turtle == Turtle::houdini;
  Notation notation{.has_parameters = system.parametric || is_dialect,
                    .has_subscripts = !is_dialect,
                    .has_prefixes = is_cpfg,
                    .names = {system.modules.begin(), system.modules.end()}};
  notation.names.insert(system.organs.begin(), system.organs.end());
  for (const auto* const assets : {&system.surfaces, &system.contours}) {
    for (const Asset& asset : *assets) {
      if (!is_digit(asset.name[0])) notation.names.emplace(asset.name);
    }
  }
  for (const char* const name : {"@O", "@o", "@c"}) {
    if (!system.homomorphism.productions.empty() ||
        (!is_dialect && has_general_command(system, name)))
      notation.names.emplace(name);
  }
  if (!is_cpfg) return notation;
  for (const std::string_view name :
       split_list("@Di @Gs @Gc @Ge @Gr @Gt @Tx @Ts @Td @Ti @Tp @Tf @PS @PC @PD @Mt"))
    notation.names.emplace(name);
  return notation;
}

void for_each_symbol(std::string_view text, const Notation& notation,
                     const std::function<void(const WrittenSymbol&)>& visit) {
  std::vector<WrittenSymbol> symbols;  // The last two, which what follows can still change.
  for (std::size_t at = 0; at < text.size();) {
    if (symbols.size() > 2) {
      visit(symbols.front());
      symbols.erase(symbols.begin());
    }
    const Character character = character_at(text, at);
    const std::size_t offset = at;
    at += character.size;
    if (is_space(character.code)) continue;
    const char32_t code = as_typed(character.code, notation);
    if (!character.valid || code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      throw TextFault(offset, "a control character or a byte that is not UTF-8");
    }
    if (notation.has_parameters && code == ')') throw TextFault(offset, "')' closes nothing");
    if (notation.has_parameters && code == '(') {
      at = read_arguments(text, offset, symbols);
    } else if (const std::size_t length = length_of_name(text.substr(offset), notation);
               length > 0) {
      symbols.push_back({std::string(text.substr(offset, length)), 0, offset});
      at = offset + length;
    } else if (notation.has_subscripts && awaits_subscript(symbols)) {
      symbols.pop_back();
      symbols.back().spelling += '_' + encode_utf8(code);
    } else {
      symbols.push_back({encode_utf8(code), code, offset});
      if (notation.is_fractint && is_one_of(code, U"\\/@C<>")) {
        at = take_number(text, at, symbols.back().spelling);
      }
    }
  }
  for (const WrittenSymbol& symbol : symbols) visit(symbol);
}

std::vector<WrittenSymbol> split_symbols(std::string_view text, const Notation& notation) {
  std::vector<WrittenSymbol> symbols;
  for_each_symbol(text, notation, [&](const WrittenSymbol& symbol) { symbols.push_back(symbol); });
  return symbols;
}

}  // namespace lsys
