#include "virtual_gpu/interpreter/ptx_module.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstring>

#include "virtual_gpu/fault.hpp"

namespace lsys::vgpu {
namespace {

bool is_word_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
         std::strchr("_$%.", letter) != nullptr;
}

std::vector<std::string_view> tokenise(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at++;
    if (text.substr(start, 2) == "//") {
      at = std::min(text.find('\n', at), text.size());
    } else if (text[start] > ' ') {
      if (text[start] == '"') at = text.find('"', at) + 1;
      while (is_word_letter(text[start]) && at < text.size() &&
             (is_word_letter(text[at]) || text.substr(at, 2) == "::"))
        at += text[at] == ':' ? 2 : 1;
      tokens.push_back(text.substr(start, at - start));
    }
  }
  return tokens;
}

template <class Field>
Field field_at(const char* start, std::size_t offset) {
  Field field{};
  std::memcpy(&field, start + offset, sizeof field);
  return field;
}

}  // namespace

std::string_view Tokens::next() {
  if (rest_.empty()) fault("the PTX ends too soon");
  return std::exchange(rest_, rest_.subspan(1))[0];
}

bool Tokens::accept(std::string_view token) { return peek() == token && !next().empty(); }

void Tokens::expect(std::string_view token) {
  if (!accept(token)) fault("expected '{}' in the PTX, not '{} {}'", token, peek(), peek(1));
}

void Tokens::skip_past(std::string_view token) {
  while (next() != token) {
  }
}

std::optional<std::uint64_t> parse_number(std::string_view token) {
  if (token.empty() || std::isdigit(static_cast<unsigned char>(token[0])) == 0) return std::nullopt;
  const bool is_hexadecimal = token.size() > 2 && std::strchr("xXfFdD", token[1]) != nullptr;
  if (token.ends_with('U')) token.remove_suffix(1);
  std::uint64_t value = 0;
  const char* const end = token.data() + token.size();
  if (std::from_chars(token.data() + (is_hexadecimal ? 2 : 0), end, value, is_hexadecimal ? 16 : 10)
          .ptr != end)
    fault("cannot read the number '{}'", token);
  return value;
}

unsigned bits_of_type(std::string_view type) {
  if (type == "pred") return 1;
  unsigned bits = 0;
  const char* const end = type.data() + type.size();
  const bool is_type =
      type.find_first_of("bsuf") == 0 && std::from_chars(type.data() + 1, end, bits).ptr == end;
  return is_type ? bits : 0;
}

Declaration parse_declaration(Tokens& tokens) {
  Declaration declared;
  std::size_t element = 0;
  while (tokens.peek().starts_with('.')) {
    const std::string_view word = tokens.next().substr(1);
    if (word == "align") declared.alignment = parse_number(tokens.next()).value();
    element = std::max<std::size_t>(element, bits_of_type(word) / 8);
  }
  declared.name = tokens.next();
  declared.alignment = std::max(declared.alignment, element);
  declared.bytes = element;
  if (tokens.accept("[")) {
    declared.bytes *= parse_number(tokens.peek()).value_or(0);
    tokens.skip_past("]");
  }
  if (!tokens.accept("=")) return declared;
  for (bool is_negative = false; tokens.peek() != ";";) {
    const std::string_view token = tokens.next();
    if (const auto number = parse_number(token)) {
      const std::uint64_t value = is_negative ? -*number : *number;
      const auto bytes = std::as_bytes(std::span(&value, 1)).first(element);
      declared.initial.insert(declared.initial.end(), bytes.begin(), bytes.end());
    } else if (token.size() > 1) {
      fault("cannot initialise {} with '{}'", declared.name, token);
    }
    is_negative = token == "-";
  }
  return declared;
}

PtxModule::PtxModule(std::string_view text) : tokens(tokenise(text)) {
  for (auto at = tokens.cbegin(); at != tokens.cend();) {
    const std::string_view word = *at++;
    Tokens rest({at, tokens.cend()});
    if (word == ".global" || word == ".const" || word == ".shared") {
      const Declaration declared = parse_declaration(rest);
      (word == ".shared" ? shared : globals)[declared.name] = declared;
    } else if (word == ".entry" || word == ".func") {
      if (rest.accept("(")) rest.skip_past(")");
      const auto start = at;
      while (*at != "{" && *at != ";") ++at;
      if (*at == ";") continue;  // Only a prototype.
      for (int depth = 0; depth += int{*at == "{"} - int{*at == "}"}, depth > 0;) ++at;
      functions[rest.peek()] = {start, ++at};
    }
  }
}

FatBinary::FatBinary(const void* wrapper) {
  constexpr std::uint32_t kMagic = 0xBA55ED50;
  constexpr std::uint16_t kPtxKind = 1;
  const auto* entry = field_at<const char*>(static_cast<const char*>(wrapper), 8);
  if (field_at<std::uint32_t>(entry, 0) != kMagic) fault("this is not one of nvcc's fat binaries");
  const auto size = field_at<std::uint64_t>(entry, 8);
  entry += field_at<std::uint16_t>(entry, 6);
  for (const char* const end = entry + size; entry < end;) {
    const std::string_view payload(entry + field_at<std::uint32_t>(entry, 4),
                                   field_at<std::uint64_t>(entry, 8));
    const auto architecture = field_at<std::int32_t>(entry, 28);
    if (field_at<std::uint16_t>(entry, 0) == kPtxKind) {
      ptx = payload.substr(0, payload.find('\0'));
      ptx_architecture = architecture;
    } else {
      machine_architectures.push_back(architecture);
    }
    entry = payload.data() + payload.size();
  }
  if (ptx.find(".target") == std::string_view::npos)
    fault("an object file has no plain PTX; CMAKE_CUDA_ARCHITECTURES needs one without '-real'");
}

}  // namespace lsys::vgpu
