#include "film/timeline.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "grammar/text.hpp"
#include "readers/constants.hpp"
#include "scene/exact/long_number.hpp"

namespace lsys {
namespace {

double number_of(std::string_view text) {
  if (const std::optional<double> number = parse_number(text)) return *number;
  throw InputError(in_quotes(text) + " is not a number");
}

std::array<std::string_view, 2> ends_of(std::string_view text) {
  const std::vector<std::string_view> ends = split(text, ':');
  if (ends.size() > 2)
    throw InputError(in_quotes(text) + " is not FROM:TO; --frames sets the steps");
  return {ends.front(), ends.back()};
}

std::array<double, 2> numbers_at_ends(std::string_view text) {
  const auto [from, to] = ends_of(text);
  return {number_of(from), number_of(to)};
}

/// Values between the ends are rounded to 12 digits, so that a round one is the one a user would
/// type.
double between(double from, double to, double share, bool is_geometric = false) {
  if (share == 0 || share == 1) return share == 0 ? from : to;
  const double value = is_geometric ? std::exp2(std::lerp(std::log2(from), std::log2(to), share))
                                    : std::lerp(from, to, share);
  return number_of(fmt::format("{:.12g}", value));
}

std::string text_between(const Setting& setting, const std::string& from, const std::string& to,
                         double share) {
  if (setting.name() != "view_center") {
    const bool is_geometric = setting.name() == "view_zoom" || setting.name() == "view_scale";
    return fmt::format("{}", between(number_of(from), number_of(to), share, is_geometric));
  }
  if (share == 0 || share == 1 || from == to) return share == 0 ? from : to;
  constexpr int kDigitsOfTheWay = 12;
  const LongNumber start = LongNumber::of_decimal(from);
  const LongNumber way = LongNumber::of_decimal(to) - start;
  const Wide length = std::max(std::abs(static_cast<Wide>(way)), 1e-320L);
  return (start + way * share)
      .text(std::max(kDigitsOfTheWay - static_cast<int>(std::log10(length)), 0));
}

}  // namespace

bool can_sweep(const Setting& setting) {
  constexpr std::array<std::string_view, 12> kNames{
      "iterations",  "angle",      "camera",    "eye",        "look_at",     "sun",
      "perspective", "line_width", "view_zoom", "view_scale", "view_center", "view_rotate"};
  return std::ranges::count(kNames, setting.name()) > 0;
}

Timeline::Timeline(System system, const Animation& animation)
    : system_(std::move(system)), frames_(animation.frames) {
  if (frames_ < 1 || frames_ > kMostBatchJobs)
    throw InputError(fmt::format("--frames must be from 1 to {}", kMostBatchJobs));
  if (animation.sweeps.empty())
    throw InputError(
        "nothing changes; give a sweep, such as -n 1:6, --zoom 1:1e6 or --camera 0,15:360,15");
  for (const auto& [name, text] : animation.sweeps) {
    try {
      add(name, text);
      for (const std::size_t frame : {std::size_t{0}, frames_ - 1}) system_at(frame);
    } catch (const InputError& error) {
      throw InputError(fmt::format("--{}: {}", printable(name), error.what()));
    }
  }
}

void Timeline::add(const std::string& name, std::string_view text) {
  if (name == "reveal") {
    const auto [low, high] = std::ranges::minmax(revealed_.emplace(numbers_at_ends(text)));
    if (low < 0 || high > 1) throw InputError("its ends must be from 0 to 1");
    return;
  }
  if (name == "set") {
    const auto [constant, ends] = split_assignment(text);
    constants_.emplace_back(constant, numbers_at_ends(ends));
    return;
  }
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  const auto setting = std::ranges::find(all_settings(), flag, &Setting::flag_name);
  if (setting == all_settings().end() || !can_sweep(*setting))
    throw InputError("it cannot change in an animation");
  const auto numbers_in = [](std::string_view end) {
    std::vector<std::string> numbers;
    for (const std::string_view field : split_list(end)) {
      number_of(field);
      numbers.push_back(plain_decimal(field).value_or(""));
    }
    return numbers;
  };
  const auto [from, to] = ends_of(text);
  const SettingSweep& sweep =
      settings_.emplace_back(SettingSweep{&*setting, numbers_in(from), numbers_in(to)});
  if (sweep.from.size() != sweep.to.size())
    throw InputError("its two ends must have as many numbers as each other");
}

double Timeline::share_at(std::size_t frame) const {
  return frames_ > 1 ? static_cast<double>(frame) / static_cast<double>(frames_ - 1) : 0;
}

System Timeline::system_at(std::size_t frame) const {
  const double share = share_at(frame);
  System system = system_;
  for (const auto& [name, ends] : constants_)
    set_constant(system, name, between(ends[0], ends[1], share));
  for (const auto& [setting, from, to] : settings_) {
    std::vector<std::string> numbers;
    for (std::size_t i = 0; i < from.size(); ++i)
      numbers.push_back(text_between(*setting, from[i], to[i], share));
    setting->read(system, {fmt::format("{}", fmt::join(numbers, ",")), number_of});
  }
  return system;
}

std::optional<double> Timeline::revealed_at(std::size_t frame) const {
  if (!revealed_) return std::nullopt;
  return between((*revealed_)[0], (*revealed_)[1], share_at(frame));
}

bool Timeline::sweeps(std::string_view name) const {
  return std::ranges::any_of(settings_,
                             [&](const SettingSweep& one) { return one.setting->name() == name; });
}

bool Timeline::changes_figure() const {
  return !constants_.empty() || sweeps("iterations") || sweeps("angle") || sweeps("perspective");
}

}  // namespace lsys
