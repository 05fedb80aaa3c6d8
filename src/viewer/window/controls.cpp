#include "viewer/window/controls.hpp"

#include <imgui.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "grammar/limits.hpp"
#include "scene/frame.hpp"
#include "viewer/gl/gl.hpp"

namespace lsys {
namespace {

bool edit_colour(const char* label, Color& color) {
  std::array<float, 4> floats = gl::as_floats(color);
  if (!ImGui::ColorEdit3(label, floats.data(), ImGuiColorEditFlags_NoInputs)) return false;
  const auto byte = [&](int i) { return static_cast<std::uint8_t>(std::lround(floats[i] * 255)); };
  color = {byte(0), byte(1), byte(2)};
  return true;
}

bool slide(const char* label, double& value, double low, double high, const char* format) {
  return ImGui::SliderScalar(label, ImGuiDataType_Double, &value, &low, &high, format);
}

void edit_outdoors(Style& style) {
  if (bool is_fixed = style.sun.has_value(); ImGui::Checkbox("fixed sun", &is_fixed))
    style.sun = is_fixed ? std::optional(std::array{-30.0, 40.0}) : std::nullopt;
  ImGui::SameLine();
  if (bool has_ground = style.ground.has_value(); ImGui::Checkbox("ground", &has_ground))
    style.ground = has_ground ? std::optional(Color{0xc8, 0xc0, 0xa8}) : std::nullopt;
  if (style.ground) {
    ImGui::SameLine();
    edit_colour("##ground", *style.ground);
  }
  if (!style.sun) return;
  slide("sun azimuth", (*style.sun)[0], -180, 180, "%.0f degrees");
  slide("sun height", (*style.sun)[1], 0, 90, "%.0f degrees");
}

/// A slider for each constant. Ctrl+click takes any value.
void edit_constants(OpenSystem& open) {
  const auto system = open.system();
  ImGui::PushID("constants");
  for (std::size_t i = 0; i < system->constants.size(); ++i) {
    auto [name, value] = system->constants[i];
    const auto [low, high] = open.range_of_constant(i);
    if (slide(name.c_str(), value, low, high, "%.4g") && std::isfinite(value))
      open.set_constant(name, value);
  }
  ImGui::PopID();
}

}  // namespace

void edit_numbers(OpenSystem& open) {
  const auto system = open.system();
  auto iterations = static_cast<int>(system->iterations);
  if (ImGui::SliderInt("iterations", &iterations, 0, open.most_iterations_to_slide()))
    open.set_iterations(iterations);
  if (double angle = system->angle; open.uses().angle && slide("angle", angle, 0, 180, "%.1f"))
    open.edit([&](System& edited) { edited.angle = angle; });
  edit_constants(open);
  if (open.uses().seed) {
    std::uint64_t seed = open.options().seed;
    if (ImGui::InputScalar("seed", ImGuiDataType_U64, &seed)) open.set_seed(seed);
    ImGui::SameLine();
    if (ImGui::Button("new")) open.set_seed(std::random_device{}());
    if (bool has_variants = system->variants > 0;
        open.uses().variants && ImGui::Checkbox("any depth, by variants", &has_variants))
      open.edit([&](System& edited) { edited.variants = has_variants ? kUsualVariants : 0; });
  }
  auto turtle = static_cast<int>(system->turtle);
  if (ImGui::Combo("turtle", &turtle, "all\0abop\0case\0fractint\0houdini\0cpfg\0bourke\0"))
    open.edit([&](System& edited) { edited.turtle = static_cast<Turtle>(turtle); });
}

void edit_motion(OpenSystem& open, Player& player) {
  const System& system = *open.system();
  const double whole = system.iterations;
  double n = generation_of(system);
  const bool is_slid = slide("growth", n, whole, whole + 0.999, "n = %.3f");
  if (ImGui::Button(player.grows() ? "Stop growing" : "Play growth")) player.toggle_growth(n);
  if (open.uses().camera) {
    ImGui::SameLine();
    if (ImGui::Button(player.turns() ? "Stop turning" : "Turntable")) player.toggle_turntable();
  }
  if (is_slid && std::isfinite(n)) open.set_iterations(n);
}

void edit_style(OpenSystem& open) {
  Style style = open.system()->style;
  Frame shown = frame_figure(*open.system(), {.is_3d = open.uses().camera}, {});
  int shade = style.shade ? 1 + static_cast<int>(*style.shade) : 0;
  if (ImGui::Combo("shade", &shade, "automatic\0flat\0path\0depth\0density\0view\0"))
    style.shade = shade > 0 ? std::optional(static_cast<Shade>(shade - 1)) : std::nullopt;
  int gradient = style.gradient ? 1 + static_cast<int>(*style.gradient) : 0;
  if ((style.gradient || style.shade.value_or(Shade::flat) != Shade::flat) &&
      ImGui::Combo("gradient", &gradient,
                   "automatic\0sunset\0forest\0ocean\0ember\0rainbow\0grey\0"))
    style.gradient =
        gradient > 0 ? std::optional(static_cast<Gradient>(gradient - 1)) : std::nullopt;
  auto width = static_cast<float>(style.line_width.value_or(0));
  if (ImGui::SliderFloat("line width", &width, 0, 12, width > 0 ? "%.1f px" : "automatic",
                         ImGuiSliderFlags_AlwaysClamp))
    style.line_width = width >= 0.1F ? std::optional(std::round(width * 10) / 10.0) : std::nullopt;
  if (open.uses().camera) {
    if (slide("perspective", style.perspective, 0, 120,
              style.perspective > 0 ? "%.0f degrees" : "none"))
      style.perspective = std::clamp(style.perspective, 0.0, 150.0);
    auto lighting = static_cast<int>(style.lighting);
    if (ImGui::Combo("light", &lighting, "simple\0shadows\0none\0"))
      style.lighting = static_cast<Lighting>(lighting);
    edit_outdoors(style);
  }
  if (style.shade.value_or(Shade::flat) == Shade::flat) {
    if (edit_colour("line", shown.color)) style.color = shown.color;
    ImGui::SameLine();
  }
  if (edit_colour("background", shown.background)) style.background = shown.background;
  if (style != open.system()->style) open.set_style(style);
}

}  // namespace lsys
