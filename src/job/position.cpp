#include "job/position.hpp"

#include <fmt/format.h>

#include "grammar/text.hpp"

namespace lsys {
namespace {

/// Such as "37.5" or "1e12", exactly.
std::optional<mpq_class> parse_decimal(std::string_view text) {
  constexpr std::uint64_t kLargestExponent = 1'000'000;
  const std::size_t letter = text.find_first_of("eE");
  const std::optional<std::uint64_t> exponent =
      letter == std::string_view::npos
          ? 0
          : parse_whole_number(
                text.substr(letter + (text.substr(letter + 1).starts_with('+') ? 2 : 1)));
  std::string digits(text.substr(0, letter));
  const std::size_t point = std::min(digits.find('.'), digits.size());
  digits.erase(point, 1);
  if (!exponent || *exponent > kLargestExponent || digits.empty() ||
      digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  const auto power_of_ten = [](std::uint64_t power) {
    mpz_class result;
    mpz_ui_pow_ui(result.get_mpz_t(), 10, power);
    return result;
  };
  mpq_class value(mpz_class(digits, 10) * power_of_ten(*exponent),
                  power_of_ten(digits.size() - point));
  value.canonicalize();
  return value;
}

}  // namespace

std::optional<mpz_class> parse_position(std::string_view text,
                                        const std::function<mpz_class()>& length) {
  const bool is_share = text.ends_with('%');
  const std::optional<mpq_class> value =
      parse_decimal(text.substr(0, text.size() - (is_share ? 1 : 0)));
  if (!value || (is_share ? *value > 100 : value->get_den() != 1)) return std::nullopt;
  return is_share ? mpz_class(*value * length() / 100) : value->get_num();
}

std::pair<mpz_class, std::optional<mpz_class>> parse_range(
    const Range& range, std::string_view of, const std::function<mpz_class()>& length) {
  const auto parse = [&](const std::string& text) {
    if (const auto position = parse_position(text, length)) return *position;
    throw InputError(
        fmt::format("{} is not a position in {}; write a whole number, or a share up to 100%",
                    in_quotes(text), of));
  };
  const mpz_class from = range.from.empty() ? 0 : parse(range.from);
  const auto to = range.to.empty() ? std::nullopt : std::optional(parse(range.to));
  if (to && *to < from)
    throw InputError(fmt::format("the range {}:{} ends before it starts", range.from, range.to));
  return {from, to};
}

}  // namespace lsys
