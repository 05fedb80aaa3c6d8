#include "batch/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "grammar/grammar.hpp"
#include "grammar/text.hpp"
#include "readers/constants.hpp"
#include "readers/drawn_values.hpp"

namespace lsys {
namespace {

template <class Value>
std::vector<Value> split_steps(std::string_view text,
                               std::optional<Value> (*parse)(std::string_view)) {
  std::vector<Value> values;
  for (const std::string_view field : split(text, ':')) {
    const std::optional<Value> value = parse(field);
    if (!value || values.size() == 3) {
      throw InputError(in_quotes(text) + " is not a value or a sweep such as 4:8, 4:8:2 or 4,6,9");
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

bool is_whole(double value) { return value == std::floor(value); }

template <class Value>
Value greatest_of(const Steps<Value>& steps) {
  return steps.listed.empty() ? std::max(steps.first, value_at(steps, steps.count - 1))
                              : steps.greatest_listed;
}

/// Whether `holds` for the numbers that all values are sums of.
bool is_made_of(const Steps<double>& steps, bool (*holds)(double)) {
  return steps.listed.empty() ? holds(steps.first) && holds(steps.step)
                              : std::ranges::all_of(steps.listed, holds);
}

std::string value_label(const Steps<double>& steps, std::size_t index) {
  const auto has_three_decimals = [](double value) {
    return value >= 0 && std::abs(std::remainder(value * 1000, 1)) < 1e-6;
  };
  const auto is_rounded = [](double value) {
    return value >= 0 && value == std::round(value * 1000) / 1000;
  };
  if (steps.step >= 0.001 && greatest_of(steps) < 1000 &&
      is_made_of(steps, steps.listed.empty() ? +has_three_decimals : +is_rounded))
    return fmt::format("{:07.3f}", value_at(steps, index));
  return fmt::format("{}_{}", padded(index, steps.count - 1, 4), value_at(steps, index));
}

Steps<std::uint64_t> parse_whole_range(std::string_view text) {
  const auto values = split_steps<std::uint64_t>(text, parse_whole_number);
  if (values[1] < values[0])
    throw InputError("the sweep " + in_quotes(text) + " ends before it starts");
  const std::uint64_t steps = (values[1] - values[0]) / values[2];
  return {values[0], values[2], checked_count(static_cast<double>(steps))};
}

Steps<double> parse_real_range(std::string_view text) {
  const auto values = split_steps<double>(text, parse_number);
  const double step = std::copysign(values[2], values[1] - values[0]);
  return {values[0], step, checked_count((values[1] - values[0]) / step + 1e-9)};
}

template <class Value>
Steps<Value> parse_list(std::string_view text, Steps<Value> (*parse_range)(std::string_view)) {
  if (text.find(',') == std::string_view::npos) return parse_range(text);
  std::vector<Value> values;
  for (const std::string_view item : split(text, ',')) {
    const Steps<Value> range = parse_range(trim(item));
    checked_count(static_cast<double>(values.size() + range.count - 1));
    for (std::size_t i = 0; i < range.count; ++i) values.push_back(value_at(range, i));
  }
  std::vector<Value> sorted = values;
  std::ranges::sort(sorted);
  // Two jobs would have one name.
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end())
    throw InputError(fmt::format("{} has the value {} twice", in_quotes(text), *twice));
  return {values[0], 1, values.size(), values, sorted.back()};
}

}  // namespace

std::uint64_t value_at(const Steps<std::uint64_t>& steps, std::size_t index) {
  return steps.listed.empty() ? steps.first + steps.step * index : steps.listed[index];
}

double value_at(const Steps<double>& steps, std::size_t index) {
  if (!steps.listed.empty()) return steps.listed[index];
  const double value = steps.first + steps.step * static_cast<double>(index);
  return index == 0 || std::abs(steps.step) < 1e-6 ? value : std::round(value * 1e9) / 1e9 + 0.0;
}

Steps<std::uint64_t> parse_whole_steps(std::string_view text) {
  return parse_list(text, parse_whole_range);
}

Steps<double> parse_real_steps(std::string_view text) { return parse_list(text, parse_real_range); }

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
  size = std::min(size, kMostBatchJobs + 1) * parts.value_or(1);
  for (const auto& [name, steps] : constants)
    size = std::min(size, kMostBatchJobs + 1) * steps.count;
  return std::min(size, kMostBatchJobs + 1);
}

Combination Sweep::operator[](std::size_t index) const {
  const auto take = [&](std::size_t count) { return std::exchange(index, index / count) % count; };
  Combination one;
  std::string& suffix = one.suffix;
  if (parts)
    suffix =
        fmt::format("_part{}of{}", padded(one.part.emplace(take(*parts)) + 1, *parts, 1), *parts);
  if (seeds) {
    one.seed = value_at(*seeds, take(seeds->count));
    suffix = "_s" + padded(*one.seed, greatest_of(*seeds), 6) + suffix;
  }
  if (angles) {
    const std::size_t at = take(angles->count);
    one.angle = value_at(*angles, at);
    suffix = "_a" + value_label(*angles, at) + suffix;
  }
  if (iterations) {
    const std::size_t at = take(iterations->count);
    const double n = one.iterations.emplace(value_at(*iterations, at));
    const double last = greatest_of(*iterations);
    const bool are_whole = iterations->count == 1 ? is_whole(n) : is_made_of(*iterations, is_whole);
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
  system = first_plant(std::move(system), options);
}

}  // namespace lsys
