#include "word/module_writer.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "kernels/base/random.hpp"

namespace lsys {

std::size_t ModuleWriter::room_for(const Grammar& grammar) {
  std::size_t room = 1;
  for (const Letter& letter : grammar.letters)
    room = std::max(room, letter.spelling.size() + letter.arity * (sizeof(Number::text) + 1) + 1);
  return room;
}

char* ModuleWriter::write(char* output, const Letter& letter, std::span<const double> parameters) {
  if (letter.spelling.size() == 1) {
    *output++ = letter.spelling[0];
  } else {
    output = std::copy(letter.spelling.begin(), letter.spelling.end(), output);
  }
  if (letter.arity == 0 || parameters.empty()) return output;
  for (std::size_t k = 0; k < letter.arity; ++k) {
    *output++ = k == 0 ? '(' : ',';
    output = write_number(output, parameters[k]);
  }
  *output++ = ')';
  return output;
}

/// As format_parameter does.
char* ModuleWriter::write_number(char* output, double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  Number& number = recent_[(bits ^ bits >> 32) * kernels::kGoldenGamma >> (64 - kSlotBits)];
  if (number.bits != bits) {
    number.bits = bits;
    char* const text = number.text.data();
    number.length =
        (is_single_ ? fmt::format_to(text, FMT_COMPILE("{}"), static_cast<float>(value) + 0.0F)
                    : fmt::format_to(text, FMT_COMPILE("{}"), value + 0.0)) -
        text;
  }
  std::memcpy(output, number.text.data(), number.text.size());
  return output + number.length;
}

}  // namespace lsys
