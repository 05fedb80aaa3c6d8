// Taking typed values from a JSON tree, with errors that point at them.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

#include "grammar/text.hpp"
#include "readers/json/json_tree.hpp"
#include "readers/reading.hpp"

namespace lsys {

// Other tools' names for "axiom" and "rules".
inline constexpr std::string_view kOtherAxiomKeys =
    "start premise omega initiator init start_string initial_state seed w initial_string sentence";
inline constexpr std::string_view kOtherRulesKeys =
    "productions production_rules ruleset rule replacements replace";

std::string_view describe(JsonValue::Kind kind);

/// The member with the first of `names`, between spaces, that the object has. Letter case, '_' and
/// spaces in keys do not count. Null if there is none.
const JsonValue* find_member(const JsonValue& object, std::string_view names);

struct JsonValues {
  const Reading& reading;
  bool is_code = false;  ///< Whether they are the literals of a program, among its other values.

  void expect(const JsonValue& value, JsonValue::Kind kind) const;
  const std::string& text(const JsonValue& value) const;
  double number(const JsonValue& value) const;
  bool truth(const JsonValue& value) const;

  /// Runs `work`, and gives its error the value's place.
  template <class Work>
  void locating(const JsonValue& value, const Work& work) const {
    try {
      work();
    } catch (const InputError& error) {
      reading.fail(value.offset, fmt::format("{}: {}", in_quotes(value.key), error.what()));
    }
  }
};

}  // namespace lsys
