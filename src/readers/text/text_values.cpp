#include "readers/text/text_values.hpp"

#include <numbers>

#include "grammar/expression.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {

double number_of(const System& system, Excerpt value) {
  value = unquoted(value);
  const auto take_unit = [&](std::string_view unit) {
    const std::string_view number = value.text.substr(0, value.text.size() - unit.size());
    const bool has_unit =
        value.text.size() > unit.size() && ascii_lower(value.text).ends_with(unit) &&
        (!is_letter(unit[0]) || is_digit(number.back()) || is_one_of(number.back(), U" )"));
    if (has_unit) value.text = number;
    return has_unit;
  };
  const bool is_in_degrees = take_unit("degrees") || take_unit("deg") || take_unit("º");
  const bool is_in_radians = !is_in_degrees && (take_unit("radians") || take_unit("rad"));
  const double number = evaluate_constant(value.text, value.offset, scope_of(system));
  return is_in_radians ? number / std::numbers::pi * 180 : number;
}

void read_setting(const Setting& setting, Excerpt value, System& system) {
  setting.read(system, {value.text, [&](std::string_view part) {
                          const std::size_t offset =
                              value.offset + (part.data() - value.text.data());
                          return number_of(system, trimmed({part, offset}));
                        }});
}

}  // namespace lsys
