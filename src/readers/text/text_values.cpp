#include "readers/text/text_values.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numbers>

#include "grammar/expression.hpp"
#include "readers/conditionals.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {

namespace {

enum class Unit { none, plain, radians };

constexpr std::array<std::pair<std::string_view, Unit>, 9> kUnits{{{"degrees", Unit::plain},
                                                                   {"deg", Unit::plain},
                                                                   {"°", Unit::plain},
                                                                   {"º", Unit::plain},
                                                                   {"radians", Unit::radians},
                                                                   {"rad", Unit::radians},
                                                                   {"pixels", Unit::plain},
                                                                   {"px", Unit::plain},
                                                                   {"pt", Unit::plain}}};

Unit take_unit(Passage& value) {
  for (const auto& [name, unit] : kUnits) {
    if (value.text.size() <= name.size() || !ascii_lower(value.text).ends_with(name)) continue;
    const std::string_view number = value.text.substr(0, value.text.size() - name.size());
    if (is_letter(name[0]) && !is_digit(number.back()) && !is_one_of(number.back(), U" )"))
      continue;
    value.text = number;
    return unit;
  }
  return Unit::none;
}

}  // namespace

double number_of(const System& system, Passage value, bool is_angle) {
  value = unquoted(value);
  const Unit unit = take_unit(value);
  std::string text(value.text);
  for (const std::string_view pi : {"Math.PI", "math.pi", "np.pi", "M_PI"}) {
    for (std::size_t at = 0; (at = text.find(pi, at)) != std::string::npos;)
      text.replace(at, pi.size(), fmt::format("{:{}}", "pi", pi.size()));
  }
  const double number = evaluate_constant(text, value.offset, scope_of(system));
  bool has_pi = text.find("π") != std::string::npos;
  replace_names(text, [&](std::string_view name, std::string_view& /*rest*/) {
    has_pi |= name == "pi";
    return "";
  });
  const bool is_share_of_a_turn = is_angle && unit == Unit::none && has_pi &&
                                  text.find("180") == std::string::npos &&
                                  std::abs(number) <= 2 * std::numbers::pi;
  return unit == Unit::radians || is_share_of_a_turn ? number / std::numbers::pi * 180 : number;
}

void read_setting(const Setting& setting, Passage value, System& system) {
  setting.read(
      system,
      {value.text, [&](std::string_view part) {
         const std::size_t offset = value.offset + (part.data() - value.text.data());
         return number_of(system, trimmed({part, offset}), setting.form == Setting::Form::degrees);
       }});
}

}  // namespace lsys
