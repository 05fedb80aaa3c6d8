#include "grammar/settings.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "grammar/color.hpp"
#include "grammar/expression.hpp"
#include "grammar/keyword.hpp"
#include "grammar/symbols.hpp"

namespace lsys {

std::uint32_t checked_iterations(double value) {
  if (!(value >= 0 && value <= kMaxIterations) || value != std::floor(value)) {
    throw InputError(fmt::format("the iteration count must be a whole number from 0 to {}, not {}",
                                 kMaxIterations, value));
  }
  return static_cast<std::uint32_t>(value);
}

std::uint32_t checked_variants(double value) {
  if (!(value >= 0 && value <= kMaxVariants) || value != std::floor(value)) {
    throw InputError(fmt::format(
        "the number of variants must be a whole number from 1 to {}, or 0 for none, not {}",
        kMaxVariants, value));
  }
  return static_cast<std::uint32_t>(value);
}

double checked_step(double value) {
  if (!(value >= 1e-30 && value <= 1e30)) {
    throw InputError(fmt::format("the step must be between 1e-30 and 1e30, not {}", value));
  }
  return value;
}

double checked_line_width(double value) {
  if (!(value > 0 && value <= 1000)) {
    throw InputError(
        fmt::format("the line width must be above 0 and at most 1000 pixels, not {}", value));
  }
  return value;
}

double checked_perspective(double degrees) {
  if (!(degrees >= 0 && degrees <= 150)) {
    throw InputError(fmt::format(
        "the field of view must be at most 150 degrees, or 0 for no perspective, not {}", degrees));
  }
  return degrees;
}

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

double checked_min_width(double pixels) {
  if (!(pixels >= 0 && pixels <= 1000))
    throw InputError(fmt::format("the least width must be from 0 to 1000 pixels, not {}", pixels));
  return pixels;
}

std::uint32_t checked_samples(double value) {
  constexpr double kMostSamples = 1024;
  if (!(value >= 1 && value <= kMostSamples) || value != std::floor(value)) {
    throw InputError(fmt::format(
        "the samples of a pixel must be a whole number from 1 to {}, not {}", kMostSamples, value));
  }
  return static_cast<std::uint32_t>(value);
}

double checked_scale(double value) {
  if (!(value >= 1e-30 && value <= 1e30))
    throw InputError(fmt::format("a factor must be between 1e-30 and 1e30, not {}", value));
  return value;
}

std::string checked_name(std::string_view name) {
  if (!is_name(name) || name.size() > kLongestName) {
    throw InputError(
        fmt::format("{} cannot name a module, which takes a letter and then letters, digits or "
                    "'_', in at most {} bytes",
                    in_quotes(name), kLongestName));
  }
  return std::string(name);
}

void check_settings(const System& system) {
  constexpr double kMostRoundsInAll = 1e7;
  const auto require = [&](bool holds, std::string_view cause) {
    if (!holds) throw InputError(fmt::format("{}: {}", printable(system.name), cause));
  };
  const TurtleDefaults& defaults = system.defaults;
  checked_iterations(system.iterations);
  checked_variants(system.variants);
  checked_step(system.step);
  checked_perspective(system.style.perspective);
  if (system.style.line_width) checked_line_width(*system.style.line_width);
  if (system.style.min_width) checked_min_width(*system.style.min_width);
  if (system.style.samples != 0) checked_samples(system.style.samples);
  for (const double scale : {defaults.step_scale, defaults.width_scale, defaults.angle_scale})
    checked_scale(scale);
  for (const std::string& name : system.modules) checked_name(name);
  checked_depth(system.homomorphism.depth);
  require(1.0 * checked_depth(system.decomposition.depth) * system.iterations <= kMostRoundsInAll,
          "the iterations times the decomposition's maximum depth can be at most 10,000,000");
  require(std::isfinite(system.angle), "the angle is not a finite number");
  require(std::isfinite(system.heading), "the heading is not a finite number");
  require(std::abs(defaults.gravity) < 1e30, "the gravity is out of range");
  require(defaults.width >= 0 && defaults.width + std::abs(defaults.width_step) < 1e30,
          "the width is out of range");
  for (const double part : system.tropism.value_or(std::array<double, 4>{}))
    require(std::abs(part) < 1e30, "the tropism is out of range");
}

Precedence parse_precedence(std::string_view name) {
  return parse_keyword<Precedence>(
      name, {{"context", Precedence::context}, {"order", Precedence::order}});
}

Turtle parse_turtle(std::string_view name) {
  return parse_keyword<Turtle>(name, {{"all", Turtle::all},
                                      {"abop", Turtle::abop},
                                      {"case", Turtle::letter_case},
                                      {"fractint", Turtle::fractint},
                                      {"houdini", Turtle::houdini},
                                      {"cpfg", Turtle::cpfg},
                                      {"bourke", Turtle::bourke}});
}

Side parse_side(std::string_view name) {
  return parse_keyword<Side>(name, {{"left", Side::left}, {"right", Side::right}});
}

Shade parse_shade(std::string_view name) {
  return parse_keyword<Shade>(name, {{"flat", Shade::flat},
                                     {"path", Shade::path},
                                     {"depth", Shade::depth},
                                     {"density", Shade::density}});
}

Lighting parse_lighting(std::string_view name) {
  return parse_keyword<Lighting>(
      name,
      {{"none", Lighting::none}, {"simple", Lighting::simple}, {"shadows", Lighting::shadows}});
}

bool parse_palette(std::string_view name) {
  return parse_keyword<bool>(name, {{"repeat", false}, {"hold", true}});
}

std::array<double, 2> parse_camera(std::string_view text) {
  const auto angles = split_list(text);
  if (angles.size() == 2 && parse_number(angles[0]) && parse_number(angles[1])) {
    return {parse_number(angles[0]).value(), parse_number(angles[1]).value()};
  }
  throw InputError(in_quotes(text) + " is not an azimuth and an elevation such as 30,15");
}

std::string_view name_of(Turtle turtle) {
  return std::array{"all", "abop", "case", "fractint", "houdini", "cpfg", "bourke"}.at(
      static_cast<std::size_t>(turtle));
}

std::string_view name_of(Side side) { return side == Side::left ? "left" : "right"; }

std::vector<std::pair<std::string_view, std::string>> style_settings(const Style& style) {
  constexpr std::array kShades{"flat", "path", "depth", "density"};
  std::vector<std::pair<std::string_view, std::string>> settings;
  if (style.color) settings.emplace_back("color", to_hex(*style.color));
  if (style.background) {
    settings.emplace_back("background",
                          style.background->alpha == 0 ? "none" : to_hex(*style.background));
  }
  if (style.line_width) settings.emplace_back("line_width", fmt::format("{}", *style.line_width));
  if (style.shade)
    settings.emplace_back("shade", kShades.at(static_cast<std::size_t>(*style.shade)));
  if (!style.colors.empty()) {
    std::string& list = settings.emplace_back("colors", "").second;
    for (const Color color : style.colors)
      list.append(list.empty() ? "" : " ").append(to_hex(color));
  }
  if (style.camera)
    settings.emplace_back("camera", fmt::format("{} {}", (*style.camera)[0], (*style.camera)[1]));
  if (style.lighting == Lighting::simple) settings.emplace_back("lighting", "simple");
  if (style.lighting == Lighting::none) settings.emplace_back("lighting", "none");
  if (style.perspective > 0)
    settings.emplace_back("perspective", fmt::format("{}", style.perspective));
  if (style.holds_last_color) settings.emplace_back("palette", "hold");
  if (style.min_width) settings.emplace_back("min_width", fmt::format("{}", *style.min_width));
  if (style.samples != 0) settings.emplace_back("samples", std::to_string(style.samples));
  return settings;
}

}  // namespace lsys
