#include "cli/values.hpp"

#include <charconv>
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
  text = trim(text);
  std::uint64_t value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end) {
    throw InputError(in_quotes(text) + " is not a whole number from 0 to 2^64 - 1");
  }
  return value;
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
  const auto side = [&](std::string_view digits) {
    const double pixels = parse_number(digits).value_or(0);
    if (pixels < 1 || pixels != std::floor(pixels)) {
      throw InputError(in_quotes(text) + " is not a size in pixels such as 1920x1080");
    }
    return static_cast<std::uint32_t>(std::min(pixels, 4e9));
  };
  const std::size_t cross = text.find_first_of("xX");
  view.width = side(text.substr(0, cross));
  view.height = cross == std::string_view::npos ? 0 : side(text.substr(cross + 1));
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
