#include "readers/text/setters.hpp"

#include <fmt/core.h>

#include "grammar/color.hpp"
#include "grammar/expression.hpp"
#include "grammar/settings.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostModules = 10'000;

template <std::size_t kCount>
std::array<double, kCount> numbers_of(const System& system, Excerpt value) {
  const std::vector<std::string_view> fields = split_list(value.text);
  if (fields.size() != kCount) throw InputError(fmt::format("expected {} numbers", kCount));
  std::array<double, kCount> values{};
  for (std::size_t i = 0; i < kCount; ++i)
    values[i] =
        number_of(system, {fields[i], value.offset + (fields[i].data() - value.text.data())});
  return values;
}

void add_modules(System& system, Excerpt value) {
  for (const std::string_view name : split_list(value.text))
    system.modules.push_back(checked_name(name));
  if (system.modules.size() > kMostModules)
    throw InputError(fmt::format("more than {} modules", kMostModules));
}

void set_width(System& system, Excerpt value) {
  constexpr std::string_view kPixels = "pixels";
  system.defaults.has_pixel_widths = value.text.ends_with(kPixels);
  if (system.defaults.has_pixel_widths)
    value = trimmed(value, 0, value.text.size() - kPixels.size());
  system.defaults.width = number_of(system, value);
}

Setter scale_setter(double TurtleDefaults::*scale) {
  return [scale](System& s, Excerpt v) { s.defaults.*scale = checked_scale(number_of(s, v)); };
}

}  // namespace

double number_of(const System& system, Excerpt value) {
  value = unquoted(value);
  for (const std::string_view unit : {" degrees", " deg", "º"}) {
    if (value.text.ends_with(unit)) value.text.remove_suffix(unit.size());
  }
  return evaluate_constant(value.text, value.offset, scope_of(system));
}

const std::map<std::string_view, Setter>& setters() {
  static const std::map<std::string_view, Setter> all{
      {"name", [](System& s, Excerpt v) { s.name = v.text; }},
      {"angle", [](System& s, Excerpt v) { s.angle = number_of(s, v); }},
      {"iterations",
       [](System& s, Excerpt v) { s.iterations = checked_iterations(number_of(s, v)); }},
      {"variants", [](System& s, Excerpt v) { s.variants = checked_variants(number_of(s, v)); }},
      {"turtle", [](System& s, Excerpt v) { s.turtle = parse_turtle(v.text); }},
      {"draw", [](System& s, Excerpt v) { s.draw = v.text; }},
      {"move", [](System& s, Excerpt v) { s.move = v.text; }},
      {"plus", [](System& s, Excerpt v) { s.plus = parse_side(v.text); }},
      {"heading", [](System& s, Excerpt v) { s.heading = number_of(s, v); }},
      {"step", [](System& s, Excerpt v) { s.step = checked_step(number_of(s, v)); }},
      {"stochastic", [](System& /*system*/, Excerpt /*value*/) {}},
      {"tropism", [](System& s, Excerpt v) { s.tropism = numbers_of<4>(s, v); }},
      {"module", add_modules},
      {"precedence", [](System& s, Excerpt v) { s.precedence = parse_precedence(v.text); }},
      {"step_scale", scale_setter(&TurtleDefaults::step_scale)},
      {"length_factor", scale_setter(&TurtleDefaults::step_scale)},
      {"width_scale", scale_setter(&TurtleDefaults::width_scale)},
      {"angle_scale", scale_setter(&TurtleDefaults::angle_scale)},
      {"gravity", [](System& s, Excerpt v) { s.defaults.gravity = number_of(s, v); }},
      {"width", set_width},
      {"width_step", [](System& s, Excerpt v) { s.defaults.width_step = number_of(s, v); }},
      {"color", [](System& s, Excerpt v) { s.style.color = parse_color(v.text); }},
      {"colors", [](System& s, Excerpt v) { s.style.colors = parse_colors(v.text); }},
      {"background", [](System& s, Excerpt v) { s.style.background = parse_background(v.text); }},
      {"line_width",
       [](System& s, Excerpt v) { s.style.line_width = checked_line_width(number_of(s, v)); }},
      {"min_width",
       [](System& s, Excerpt v) { s.style.min_width = checked_min_width(number_of(s, v)); }},
      {"samples", [](System& s, Excerpt v) { s.style.samples = checked_samples(number_of(s, v)); }},
      {"shade", [](System& s, Excerpt v) { s.style.shade = parse_shade(v.text); }},
      {"lighting", [](System& s, Excerpt v) { s.style.lighting = parse_lighting(v.text); }},
      {"perspective",
       [](System& s, Excerpt v) { s.style.perspective = checked_perspective(number_of(s, v)); }},
      {"palette", [](System& s, Excerpt v) { s.style.holds_last_color = parse_palette(v.text); }},
      {"camera", [](System& s, Excerpt v) { s.style.camera = numbers_of<2>(s, v); }}};
  return all;
}

}  // namespace lsys
