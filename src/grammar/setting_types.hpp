// The types of value that settings have. Each can read a value, check one, and write one. They
// throw an InputError with the cause alone; the caller adds the place.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "grammar/color.hpp"
#include "grammar/expression.hpp"
#include "grammar/keyword.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/shapes/recipe.hpp"
#include "grammar/symbols.hpp"
#include "kernels/turtle/command.hpp"

namespace lsys::setting_types {

/// For a type whose every value is allowed.
struct Unchecked {
  void check(const auto& /*value*/) const {}
};

template <class Value = double>
struct Number {
  std::string_view noun;
  std::string_view allowed;  ///< Such as "from 0 to 9".
  double least, most;

  void check(double value) const {
    const bool is_whole = !std::is_integral_v<Value> || value == std::floor(value);
    if (!(value >= least && value <= most && is_whole))
      throw InputError(fmt::format("{} must be {}, not {}", noun, allowed, value));
  }
  Value read(const SettingValue& given) const {
    const double value = given.number(given.text);
    check(value);
    return static_cast<Value>(value);
  }
  std::string write(Value value) const { return fmt::format("{}", value); }
};

template <std::size_t kCount>
struct Numbers {
  std::string_view meaning;  ///< Such as "a width and a height, such as 4,3".

  void check(const std::array<double, kCount>& values) const {
    if (!std::ranges::all_of(values, [](double value) { return std::abs(value) < 1e30; }))
      throw InputError(fmt::format("{} is out of range for {}", write(values), meaning));
  }
  std::array<double, kCount> read(const SettingValue& given) const {
    const std::vector<std::string_view> fields = split_list(given.text);
    if (fields.size() != kCount)
      throw InputError(fmt::format("{} is not {}", in_quotes(given.text), meaning));
    std::array<double, kCount> values{};
    std::ranges::transform(fields, values.begin(), given.number);
    return values;
  }
  std::string write(const std::array<double, kCount>& values) const {
    return fmt::format("{}", fmt::join(values, " "));
  }
};

/// Two or three numbers, which keep all their digits.
struct LongPlace {
  std::size_t fewest = 2;

  void check(const std::vector<std::string>& numbers) const {
    const auto is_number = [](const std::string& text) { return plain_decimal(text) == text; };
    if (numbers.size() < fewest || numbers.size() > 3 || !std::ranges::all_of(numbers, is_number))
      throw InputError(in_quotes(fmt::format("{}", fmt::join(numbers, ","))) +
                       " is not a point such as 12.5,-3" + (fewest == 3 ? ",0" : ""));
  }
  std::vector<std::string> read(const SettingValue& given) const {
    std::vector<std::string> numbers;
    for (const std::string_view field : split_list(given.text))
      numbers.push_back(plain_decimal(field).value_or(std::string(field)));
    check(numbers);
    return numbers;
  }
  static std::string write(const std::vector<std::string>& numbers) {
    return fmt::format("{}", fmt::join(numbers, " "));
  }
};

template <class Value>
struct Keyword : Unchecked {
  std::vector<std::pair<std::string_view, Value>> choices;

  Keyword(std::initializer_list<std::pair<std::string_view, Value>> given) : choices(given) {}

  Value read(const SettingValue& given) const { return parse_keyword<Value>(given.text, choices); }
  std::string write(Value value) const {
    const auto found = std::ranges::find(choices, value, &decltype(choices)::value_type::second);
    return found == choices.end() ? "" : std::string(found->first);
  }
  /// Such as "left|right".
  std::string placeholder() const {
    std::string all;
    for (const auto& [name, value] : choices) all.append(all.empty() ? "" : "|").append(name);
    return all;
  }
};

struct Verbatim : Unchecked {
  static std::string read(const SettingValue& given) { return std::string(given.text); }
  static std::string write(const std::string& value) { return value; }
};

struct Colour : Unchecked {
  bool may_be_none = false;

  Color read(const SettingValue& given) const {
    return may_be_none ? parse_background(given.text) : parse_color(given.text);
  }
  std::string write(Color value) const {
    return may_be_none && value.alpha == 0 ? "none" : to_hex(value);
  }
};

/// Items such as "leaf = blade(length=2)". It works out their numbers, which may use constants.
struct Assets {
  std::string_view example;
  std::size_t most;

  Asset read(const SettingValue& given) const {
    const std::size_t sign = given.text.find('=');
    const std::string_view name = trim(given.text.substr(0, sign));
    const bool is_of_cpfg = (name.size() == 2 && name[0] == '~') || parse_whole_number(name);
    if (sign == std::string_view::npos ||
        !((is_name(name) && name.size() <= kLongestName) || is_of_cpfg))
      throw InputError(fmt::format("expected a name and a value, as in '{}'", example));
    return {std::string(name), Recipe(given.text.substr(sign + 1), given.number).text()};
  }
  static std::string write(const Asset& asset) { return asset.name + " = " + asset.source; }
};

/// Items such as "torque 0 1 0 0 0.2 0": a kind, and the numbers of a Pull.
struct Pulls {
  std::size_t most = kernels::kMostPulls;
  Keyword<Pull::Kind> kinds{
      {"old", Pull::Kind::old}, {"tropism", Pull::Kind::tropism}, {"torque", Pull::Kind::torque}};

  Pull read(const SettingValue& given) const {
    const std::string_view kind = first_word(given.text);
    const Numbers<6> type{"a direction, an angle, an elasticity and its step"};
    const std::array numbers = type.read({given.text.substr(kind.size()), given.number});
    type.check(numbers);
    const auto [x, y, z, angle, elasticity, step] = numbers;
    return {kinds.read({kind, {}}), {x, y, z}, angle, elasticity, step};
  }
  std::string write(const Pull& pull) const {
    return fmt::format("{} {} {} {} {}", kinds.write(pull.kind), fmt::join(pull.direction, " "),
                       pull.angle, pull.elasticity, pull.step);
  }
};

struct Colours : Unchecked {
  static std::vector<Color> read(const SettingValue& given) { return parse_colors(given.text); }
  static std::string write(const std::vector<Color>& values) {
    std::string list;
    for (const Color value : values) list.append(list.empty() ? "" : " ").append(to_hex(value));
    return list;
  }
};

}  // namespace lsys::setting_types
