#include "grammar/symbols.hpp"

#include "grammar/text.hpp"

namespace lsys {
namespace {

bool is_dash(char32_t code) { return code == 0x2212 || (code >= 0x2010 && code <= 0x2015); }

bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

}  // namespace

std::vector<WrittenSymbol> split_symbols(std::string_view text) {
  std::vector<WrittenSymbol> symbols;
  for (std::size_t at = 0; at < text.size();) {
    const Character character = character_at(text, at);
    const std::size_t offset = at;
    at += character.size;
    if (is_space(character.code)) continue;

    const char32_t code = is_dash(character.code) ? U'-' : character.code;
    const bool valid = character.valid && !is_control(code);
    if (valid && symbols.size() >= 2 && symbols.back().spelling == "_") {
      WrittenSymbol& base = symbols[symbols.size() - 2];
      if (is_letter(base.letter) && base.spelling.find('_') == std::string::npos) {
        base.spelling += '_' + encode_utf8(code);
        symbols.pop_back();
        continue;
      }
    }
    symbols.push_back({encode_utf8(code), code, offset, valid});
  }
  return symbols;
}

}  // namespace lsys
