#include "batch/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "grammar/text.hpp"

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

double angle_at(const Steps<double>& steps, std::size_t index) {
  const double angle = steps.first + steps.step * static_cast<double>(index);
  return index == 0 ? angle : std::round(angle * 1e9) / 1e9 + 0.0;
}

std::string angle_label(const Steps<double>& steps, std::size_t index) {
  const auto has_three_decimals = [](double value) {
    return std::abs(std::remainder(value * 1000, 1)) < 1e-6;
  };
  const bool sorts_by_value = steps.first >= 0 && steps.step >= 0.001 &&
                              angle_at(steps, steps.count - 1) < 1000 &&
                              has_three_decimals(steps.first) && has_three_decimals(steps.step);
  if (sorts_by_value) return fmt::format("{:07.3f}", angle_at(steps, index));
  return fmt::format("{}_{}", padded(index, steps.count - 1, 4), angle_at(steps, index));
}

}  // namespace

Steps<std::uint64_t> parse_whole_steps(std::string_view text) {
  const auto values = split_steps<std::uint64_t>(text, parse_whole_number);
  if (values[1] < values[0])
    throw InputError("the sweep " + in_quotes(text) + " ends before it starts");
  const std::uint64_t steps = (values[1] - values[0]) / values[2];
  return {values[0], values[2], checked_count(static_cast<double>(steps))};
}

Steps<double> parse_angle_steps(std::string_view text) {
  const auto values = split_steps<double>(text, parse_number);
  const double step = std::copysign(values[2], values[1] - values[0]);
  return {values[0], step, checked_count((values[1] - values[0]) / step + 1e-9)};
}

std::size_t Sweep::size() const {
  return (iterations ? iterations->count : 1) * (angles ? angles->count : 1) *
         (seeds ? seeds->count : 1);
}

std::string Sweep::apply(std::size_t index, System& system, Options& options) const {
  const auto take = [&](std::size_t count) { return std::exchange(index, index / count) % count; };
  const auto whole = [](const Steps<std::uint64_t>& steps, std::size_t at) {
    return steps.first + steps.step * at;
  };
  std::string suffix;
  if (seeds) {
    options.seed = whole(*seeds, take(seeds->count));
    suffix = "_s" + padded(options.seed, whole(*seeds, seeds->count - 1), 6);
  }
  if (angles) {
    const std::size_t at = take(angles->count);
    system.angle = angle_at(*angles, at);
    suffix = "_a" + angle_label(*angles, at) + suffix;
  }
  if (iterations) {
    system.iterations = static_cast<std::uint32_t>(whole(*iterations, take(iterations->count)));
    suffix =
        "_n" + padded(system.iterations, whole(*iterations, iterations->count - 1), 3) + suffix;
  }
  return suffix;
}

}  // namespace lsys
