#include "grammar/limits.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grammar/expression.hpp"
#include "grammar/symbols.hpp"
#include "grammar/text.hpp"

namespace lsys {

double checked_weight(double value) {
  if (value < 0) throw InputError(fmt::format("a weight cannot be negative, but is {}", value));
  if (!(value <= 1e100)) throw InputError(fmt::format("the weight {} is over 1e100", value));
  return value;
}

std::uint32_t checked_depth(double value) {
  constexpr double kMostRounds = 10'000;
  if (!(value >= 1 && value <= kMostRounds) || value != std::floor(value)) {
    throw InputError(fmt::format("the maximum depth must be a whole number from 1 to {}, not {}",
                                 kMostRounds, value));
  }
  return static_cast<std::uint32_t>(value);
}

void check_module_name(std::string_view name) {
  if (!is_name(name) || name.size() > kLongestName) {
    throw InputError(
        fmt::format("{} cannot name a module, which takes a letter and then letters, digits or "
                    "'_', in at most {} bytes",
                    in_quotes(name), kLongestName));
  }
}

}  // namespace lsys
