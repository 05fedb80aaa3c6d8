// Taking typed values from a JSON tree, with errors that point at them.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "grammar/text.hpp"
#include "readers/json/json_tree.hpp"
#include "readers/reading.hpp"

namespace lsys {

std::string_view describe(JsonValue::Kind kind);

/// The member with the first of `names`, between spaces, that the object has. Letter case, '_' and
/// spaces in keys do not count. Null if there is none.
const JsonValue* find_member(const JsonValue& object, std::string_view names);

struct JsonValues {
  const Reading& reading;
  bool has_legacy_bytes;  ///< If so, only ASCII is certain to mean what it did.

  void expect(const JsonValue& value, JsonValue::Kind kind) const;
  const std::string& text(const JsonValue& value) const;
  /// A text whose every character counts.
  const std::string& symbols(const JsonValue& value) const;
  double number(const JsonValue& value) const;
  bool truth(const JsonValue& value) const;

  /// Calls a function of settings.hpp, and gives its error the value's place.
  template <class Result, class Parameter, class Argument>
  Result check(const JsonValue& value, Result (*convert)(Parameter),
               const Argument& argument) const {
    try {
      return convert(argument);
    } catch (const InputError& error) {
      reading.fail(value.offset, fmt::format("{}: {}", in_quotes(value.key), error.what()));
    }
  }
};

}  // namespace lsys
