#include "grammar/symbols.hpp"

#include <algorithm>

#include "grammar/text.hpp"
#include "grammar/text_fault.hpp"

namespace lsys {
namespace {

char32_t as_typed(char32_t code, Notation notation) {
  if (is_dash(code)) return '-';
  if (notation == Notation::fractint) return code >= 'a' && code <= 'z' ? code - 'a' + 'A' : code;
  if (notation == Notation::plain) return code;
  if (code == U'∧' || code == U'ˆ') return '^';
  return code == U'’' || code == U'‘' || code == U'′' ? '\'' : code;
}

/// Reads from the '(' at `open`, and returns the end of its ')'.
std::size_t read_arguments(std::string_view text, std::size_t open,
                           std::vector<WrittenSymbol>& symbols) {
  if (symbols.empty() || !symbols.back().arguments.empty() || symbols.back().letter == '[' ||
      symbols.back().letter == ']') {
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
std::size_t read_number(std::string_view text, std::size_t start, std::string& spelling) {
  const std::size_t digits =
      std::min({text.find_first_not_of("iIqQ", start), start + 2, text.size()});
  const std::size_t end = std::min(text.find_first_not_of("0123456789.", digits), text.size());
  for (std::size_t at = start; at < end; ++at) {
    spelling +=
        static_cast<char>(as_typed(static_cast<unsigned char>(text[at]), Notation::fractint));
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

}  // namespace

void for_each_symbol(std::string_view text, Notation notation,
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
    if (notation == Notation::parametric && code == ')')
      throw TextFault(offset, "')' closes nothing");
    if (notation == Notation::parametric && code == '(') {
      at = read_arguments(text, offset, symbols);
    } else if (notation != Notation::fractint && awaits_subscript(symbols)) {
      symbols.pop_back();
      symbols.back().spelling += '_' + encode_utf8(code);
    } else {
      symbols.push_back({encode_utf8(code), code, offset});
      if (notation == Notation::fractint && is_one_of(code, U"\\/@C<>")) {
        at = read_number(text, at, symbols.back().spelling);
      }
    }
  }
  for (const WrittenSymbol& symbol : symbols) visit(symbol);
}

std::vector<WrittenSymbol> split_symbols(std::string_view text, Notation notation) {
  std::vector<WrittenSymbol> symbols;
  for_each_symbol(text, notation, [&](const WrittenSymbol& symbol) { symbols.push_back(symbol); });
  return symbols;
}

}  // namespace lsys
