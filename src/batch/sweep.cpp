#include "batch/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "grammar/grammar.hpp"
#include "grammar/text.hpp"
#include "readers/constants.hpp"

namespace lsys {
namespace {

template <class Value>
std::vector<Value> split_steps(std::string_view text,
                               std::optional<Value> (*parse)(std::string_view)) {
  std::vector<Value> values;
  for (const std::string_view field : split(text, ':')) {
    const std::optional<Value> value = parse(field);
    if (!value || values.size() == 3) {
      throw InputError(in_quotes(text) + " is not a value or a sweep such as 4:8 or 4:8:2");
    }
    values.push_back(*value);
  }
  if (values.size() == 1) values.push_back(values[0]);
  if (values.size() == 2) values.push_back(1);
  if (values[2] == 0) throw InputError("a sweep's step cannot be 0");
  return values;
}

std::size_t checked_count(double steps) {
  if (!(steps < kMostBatchJobs))
    throw InputError(fmt::format("a sweep has at most {} values", kMostBatchJobs));
  return static_cast<std::size_t>(steps) + 1;
}

/// Padded generously, so that lengthening a sweep does not rename what it already wrote.
std::string padded(std::uint64_t value, std::uint64_t greatest, std::size_t least_digits) {
  return fmt::format("{:0{}}", value, std::max(least_digits, std::to_string(greatest).size()));
}

double value_at(const Steps<double>& steps, std::size_t index) {
  const double value = steps.first + steps.step * static_cast<double>(index);
  return index == 0 || std::abs(steps.step) < 1e-6 ? value : std::round(value * 1e9) / 1e9 + 0.0;
}

std::string value_label(const Steps<double>& steps, std::size_t index) {
  const auto has_three_decimals = [](double value) {
    return std::abs(std::remainder(value * 1000, 1)) < 1e-6;
  };
  const bool sorts_by_value = steps.first >= 0 && steps.step >= 0.001 &&
                              value_at(steps, steps.count - 1) < 1000 &&
                              has_three_decimals(steps.first) && has_three_decimals(steps.step);
  if (sorts_by_value) return fmt::format("{:07.3f}", value_at(steps, index));
  return fmt::format("{}_{}", padded(index, steps.count - 1, 4), value_at(steps, index));
}

}  // namespace

Steps<std::uint64_t> parse_whole_steps(std::string_view text) {
  const auto values = split_steps<std::uint64_t>(text, parse_whole_number);
  if (values[1] < values[0])
    throw InputError("the sweep " + in_quotes(text) + " ends before it starts");
  const std::uint64_t steps = (values[1] - values[0]) / values[2];
  return {values[0], values[2], checked_count(static_cast<double>(steps))};
}

Steps<double> parse_real_steps(std::string_view text) {
  const auto values = split_steps<double>(text, parse_number);
  const double step = std::copysign(values[2], values[1] - values[0]);
  return {values[0], step, checked_count((values[1] - values[0]) / step + 1e-9)};
}

void Sweep::read_assignments() {
  for (const std::string& assignment : std::exchange(assignments, {})) {
    try {
      const auto [name, steps] = split_assignment(assignment);
      std::erase_if(constants,
                    [&name = name](const auto& earlier) { return earlier.first == name; });
      constants.emplace_back(name, parse_real_steps(steps));
    } catch (const InputError& error) {
      throw InputError(std::string("--set: ") + error.what());
    }
  }
}

std::size_t Sweep::size() const {
  std::size_t size = (iterations ? iterations->count : 1) * (angles ? angles->count : 1) *
                     (seeds ? seeds->count : 1);
  for (const auto& [name, steps] : constants)
    size = std::min(size, kMostBatchJobs + 1) * steps.count;
  return std::min(size, kMostBatchJobs + 1);
}

Combination Sweep::operator[](std::size_t index) const {
  const auto take = [&](std::size_t count) { return std::exchange(index, index / count) % count; };
  const auto whole = [](const Steps<std::uint64_t>& steps, std::size_t at) {
    return steps.first + steps.step * at;
  };
  Combination one;
  std::string& suffix = one.suffix;
  if (seeds) {
    one.seed = whole(*seeds, take(seeds->count));
    suffix = "_s" + padded(*one.seed, whole(*seeds, seeds->count - 1), 6);
  }
  if (angles) {
    const std::size_t at = take(angles->count);
    one.angle = value_at(*angles, at);
    suffix = "_a" + value_label(*angles, at) + suffix;
  }
  if (iterations) {
    const std::size_t at = take(iterations->count);
    const double n = one.iterations.emplace(value_at(*iterations, at));
    const double last = value_at(*iterations, iterations->count - 1);
    const bool are_whole =
        iterations->first == std::floor(iterations->first) &&
        (iterations->count == 1 || iterations->step == std::floor(iterations->step));
    suffix = "_n" +
             (are_whole ? padded(std::llround(n), std::llround(last), 3)
                        : value_label(*iterations, at)) +
             suffix;
  }
  for (std::size_t i = constants.size(); i-- > 0;) {
    const auto& [name, steps] = constants[i];
    const std::size_t at = take(steps.count);
    one.constants.emplace_back(name, value_at(steps, at));
    suffix = fmt::format("_{}={}{}", name, value_label(steps, at), suffix);
  }
  return one;
}

void Combination::apply(System& system, Options& options) const {
  for (const auto& [name, value] : constants) set_constant(system, name, value);
  if (iterations) set_generation(system, *iterations);
  system.angle = angle.value_or(system.angle);
  options.seed = seed.value_or(options.seed);
}

}  // namespace lsys
