#include "grammar/shapes/recipe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "grammar/color.hpp"
#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {

Recipe::Recipe(std::string_view source, const std::function<double(std::string_view)>& number) {
  source = trim(source);
  // From the end, since a file's name may have parentheses of its own.
  std::vector<std::string_view> fields;
  for (std::size_t at = source.size(), end = at - 1, depth = 0;
       source.ends_with(')') && at-- > 0;) {
    depth += source[at] == ')' ? 1 : 0;
    if (depth == 1 && (source[at] == ',' || source[at] == '(')) {
      fields.push_back(trim(source.substr(at + 1, end - at - 1)));
      end = at;
    }
    if (source[at] != '(' || --depth > 0) continue;
    source = trim(source.substr(0, at));
    break;
  }
  const bool is_quoted = source.size() > 1 && source.starts_with('"') && source.ends_with('"');
  head = is_quoted ? source.substr(1, source.size() - 2) : source;
  if (head.empty() || source.ends_with(')') ||
      std::ranges::count(head, '(') > std::ranges::count(head, ')'))
    throw InputError("expected a file's name, or a built-in with its options in parentheses");
  std::erase(fields, "");
  std::ranges::reverse(fields);
  if (head == "gradient") {
    colours = fmt::format("{}", fmt::join(fields, ", "));
    parse_colors(colours);
    return;
  }
  for (const std::string_view field : fields) {
    const std::string_view name = first_word(field);
    const std::string_view rest = trim(field.substr(name.size()));
    const bool is_named = !name.empty() && rest.starts_with('=') && !rest.starts_with("==");
    const std::string_view text = is_named ? trim(rest.substr(1)) : field;
    const std::optional<double> value = number ? number(text) : parse_number(text);
    if (!value) throw InputError(in_quotes(text) + " is not a number");
    options.push_back({std::string(is_named ? name : ""), *value});
  }
}

std::string Recipe::text() const {
  std::string inside = colours;
  for (const auto& [name, value] : options)
    inside +=
        fmt::format("{}{}{}{}", inside.empty() ? "" : ", ", name, name.empty() ? "" : "=", value);
  return inside.empty() ? head : fmt::format("{}({})", head, inside);
}

std::string Recipe::extension() const {
  return is_file() ? ascii_lower(head.substr(head.rfind('.') + 1)) : "";
}

std::vector<double> Recipe::values(std::initializer_list<Wanted> wanted) const {
  std::vector<double> found;
  std::vector<std::string_view> names;
  for (const Wanted& one : wanted) {
    found.push_back(one.usual);
    names.push_back(one.name);
  }
  for (const auto& [name, value] : options) {
    const auto* const one = std::ranges::find(wanted, name, &Wanted::name);
    if (one == wanted.end())
      throw InputError(fmt::format(
          "{} {}; it takes {}", in_quotes(head),
          name.empty() ? "needs a name before each number" : "has no option " + in_quotes(name),
          names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
    if (!(value >= one->least && value <= one->most))
      throw InputError(
          fmt::format("'{}' must be from {} to {}, not {}", name, one->least, one->most, value));
    found[one - wanted.begin()] = value;
  }
  return found;
}

}  // namespace lsys
