#include "cli/values.hpp"

#include <algorithm>
#include <cmath>

#include "grammar/keyword.hpp"
#include "grammar/text.hpp"

namespace lsys::cli {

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

void read_size(std::string_view text, View& view) {
  constexpr double kPixelsPerMillimetre = 96 / 25.4;  // As in CSS.
  constexpr std::array<std::pair<std::string_view, double>, 3> kUnits{
      {{"mm", 1}, {"cm", 10}, {"in", 25.4}}};
  const std::string lower = ascii_lower(trim(text));
  const std::vector<std::string_view> sides = split(lower, 'x');
  const auto* const unit = std::find_if(
      kUnits.begin(), kUnits.end(), [&](const auto& one) { return lower.ends_with(one.first); });
  const bool is_paper = unit != kUnits.end();
  std::array<double, 2> lengths{};
  for (std::size_t i = 0; i < sides.size(); ++i) {
    std::string_view digits = sides[i];
    if (is_paper && digits.ends_with(unit->first)) digits.remove_suffix(2);
    const double length = parse_number(digits).value_or(0);
    if (i >= 2 || length <= 0 || (is_paper ? sides.size() != 2 : length != std::floor(length))) {
      throw InputError(in_quotes(text) + " is not a size such as 1920x1080 or 297mmx210mm");
    }
    lengths[i] = is_paper ? length * unit->second : length;
  }
  const auto pixels = [&](double length) {
    return static_cast<std::uint32_t>(
        std::min(std::ceil(length * (is_paper ? kPixelsPerMillimetre : 1)), 4e9));
  };
  view.width = pixels(lengths[0]);
  view.height = pixels(lengths[1]);
  view.millimetres = is_paper ? std::optional(lengths) : std::nullopt;
}

std::array<double, 2> read_point(std::string_view text) {
  const std::size_t comma = text.find(',');
  if (comma != std::string_view::npos) {
    const auto x = parse_number(text.substr(0, comma));
    const auto y = parse_number(text.substr(comma + 1));
    if (x && y) return {*x, *y};
  }
  throw InputError(in_quotes(text) + " is not a point such as 12.5,-3");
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

}  // namespace lsys::cli
