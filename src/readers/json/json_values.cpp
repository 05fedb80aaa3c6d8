#include "readers/json/json_values.hpp"

#include <algorithm>
#include <array>

namespace lsys {
namespace {

std::string squeezed(std::string_view key) {
  std::string lower = ascii_lower(key);
  std::erase_if(lower, [](char byte) { return byte == '_' || byte == ' '; });
  return lower;
}

}  // namespace

std::string_view describe(JsonValue::Kind kind) {
  constexpr std::array<std::string_view, 6> kKinds{"null",     "true or false", "a number",
                                                   "a string", "a list",        "an object"};
  return kKinds.at(static_cast<std::size_t>(kind));
}

const JsonValue* find_member(const JsonValue& object, std::string_view names) {
  for (const std::string_view name : split_list(names)) {
    const std::string wanted = squeezed(name);
    for (const JsonValue& member : object.children) {
      if (squeezed(member.key) == wanted) return &member;
    }
  }
  return nullptr;
}

void JsonValues::expect(const JsonValue& value, JsonValue::Kind kind) const {
  if (value.kind == kind) return;
  reading.fail(value.offset, fmt::format("{} must be {}, not {}", in_quotes(value.key),
                                         describe(kind), describe(value.kind)));
}

const std::string& JsonValues::text(const JsonValue& value) const {
  expect(value, JsonValue::Kind::string);
  return value.text;
}

double JsonValues::number(const JsonValue& value) const {
  if (value.kind == JsonValue::Kind::string) {
    if (const auto in_string = parse_number(value.text)) return *in_string;
  }
  expect(value, JsonValue::Kind::number);
  return value.number;
}

bool JsonValues::truth(const JsonValue& value) const {
  const std::string quoted = ascii_lower(value.text);
  if (quoted == "true" || quoted == "false") return quoted == "true";
  expect(value, JsonValue::Kind::boolean);
  return value.number != 0;
}

}  // namespace lsys
