#include "request/values.hpp"

#include <algorithm>
#include <cmath>

#include "grammar/keyword.hpp"
#include "grammar/text.hpp"
#include "scene/frame.hpp"

namespace lsys {

namespace {

std::optional<std::array<double, 2>> named_paper(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::array<double, 2>>, 10> kPapers{
      {{"a0", {841, 1189}},
       {"a1", {594, 841}},
       {"a2", {420, 594}},
       {"a3", {297, 420}},
       {"a4", {210, 297}},
       {"a5", {148, 210}},
       {"a6", {105, 148}},
       {"letter", {215.9, 279.4}},
       {"legal", {215.9, 355.6}},
       {"tabloid", {279.4, 431.8}}}};
  for (const auto& [known, sides] : kPapers) {
    if (!name.starts_with(known)) continue;
    const std::string_view way = name.substr(known.size());
    if (way.empty() || way == "-portrait") return sides;
    if (way == "-landscape") return std::array{sides[1], sides[0]};
  }
  return std::nullopt;
}

}  // namespace

double read_number(std::string_view text) {
  if (const auto number = parse_number(text)) return *number;
  const bool has_comma = text.find(',') != std::string_view::npos;
  throw InputError(in_quotes(text) + " is not a number" +
                   (has_comma ? "; write a point for decimals" : ""));
}

std::uint64_t read_whole_number(std::string_view text) {
  if (const auto number = parse_whole_number(text)) return *number;
  throw InputError(in_quotes(text) + " is not a whole number from 0 to 2^64 - 1");
}

std::size_t read_bytes(std::string_view text) {
  std::string digits = ascii_lower(trim(text));
  if (digits.ends_with('b')) digits.resize(digits.size() - (digits.ends_with("ib") ? 2 : 1));
  const std::size_t unit =
      digits.empty() ? std::string::npos : std::string_view("kmgt").find(digits.back());
  if (unit != std::string::npos) digits.pop_back();
  const double bytes =
      std::ldexp(parse_number(digits).value_or(0), 10 * static_cast<int>(unit + 1));
  if (!(bytes >= 1 && bytes < 0x1p60)) {
    throw InputError(in_quotes(text) + " is not a size such as 512M or 2G");
  }
  return static_cast<std::size_t>(bytes);
}

std::optional<double> read_millimetres(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, double>, 3> kUnits{
      {{"mm", 1}, {"cm", 10}, {"in", kMillimetresPerInch}}};
  const std::string lower = ascii_lower(trim(text));
  for (const auto& [unit, millimetres] : kUnits) {
    if (lower.ends_with(unit)) return read_number(lower.substr(0, lower.size() - 2)) * millimetres;
  }
  return std::nullopt;
}

Size read_size(std::string_view text) {
  const std::string lower = ascii_lower(trim(text));
  if (const auto paper = named_paper(lower)) return {*paper, true};
  const std::string unit = lower.substr(lower.find_last_not_of("cimn") + 1);
  Size size{{}, unit == "mm" || unit == "cm" || unit == "in"};
  const std::vector<std::string_view> sides = split(lower, 'x');
  for (std::size_t i = 0; i < sides.size(); ++i) {
    std::string_view digits = sides[i];
    if (size.is_on_paper && digits.ends_with(unit)) digits.remove_suffix(2);
    const double length = parse_number(digits).value_or(0);
    if (i >= 2 || length <= 0 || (!size.is_on_paper && length != std::floor(length))) {
      throw InputError(in_quotes(text) +
                       " is not a size such as 1920x1080, 200mm, 297mmx210mm, A4 or A4-landscape");
    }
    size.sides[i] = read_millimetres(std::string(digits) + unit).value_or(length);
  }
  return size;
}

void Size::apply_to(View& view, double dots_per_inch) const {
  const auto pixels = [&](double length) {
    if (is_on_paper) length *= dots_per_inch / kMillimetresPerInch;
    return static_cast<std::uint32_t>(std::min(std::ceil(length), 4e9));
  };
  view.width = pixels(sides[0]);
  view.height = pixels(sides[1]);
  view.millimetres = is_on_paper ? std::optional(sides) : std::nullopt;
}

Range read_range(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    throw InputError(in_quotes(text) + " is not a range such as 100:200");
  }
  return {std::string(trim(text.substr(0, colon))), std::string(trim(text.substr(colon + 1)))};
}

Backend read_backend(std::string_view text) {
  return parse_keyword<Backend>(text, {{"auto", Backend::automatic},
                                       {"cuda", Backend::cuda},
                                       {"cpu", Backend::cpu},
                                       {"emulated", Backend::emulated}});
}

}  // namespace lsys
