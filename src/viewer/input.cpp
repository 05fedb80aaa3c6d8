#include "viewer/input.hpp"

#include <algorithm>
#include <array>
#include <random>

#include "grammar/text.hpp"

namespace lsys {
namespace {

using Pixel = Viewport::Pixel;
using Dive = Player::Dive;

void toggle_shade_by_view(Viewport& viewport) {
  OpenSystem& open = viewport.open_system();
  Style style = open.system()->style;
  style.shade = style.shade == Shade::view ? Shade::path : Shade::view;
  open.set_style(style);
}

void toggle_turntable(Viewport& viewport) {
  const View size = viewport.camera().size();
  viewport.grab({size.width / 2.0, size.height / 2.0});
  viewport.player().toggle_turntable();
}

}  // namespace

bool press(Viewport& viewport, std::string_view key, Pixel pointed_at) {
  OpenSystem& open = viewport.open_system();
  Player& player = viewport.player();
  const std::string lower = key.size() == 1 ? ascii_lower(key) : std::string(key);
  const bool is_capital = lower != key;
  const double degrees = key.starts_with("Shift+") ? 0.1 : 1;
  const auto is = [&](std::string_view name) {
    return lower == name || lower == "Shift+" + std::string(name);
  };
  const std::array<std::pair<bool, std::function<void()>>, 18> meanings{{
      {is("ArrowUp"), [&] { open.add_iterations(1); }},
      {is("ArrowDown"), [&] { open.add_iterations(-1); }},
      {is("ArrowRight"), [&] { open.add_degrees(degrees); }},
      {is("ArrowLeft"), [&] { open.add_degrees(-degrees); }},
      {is("+") || is("="),
       [&] {
         viewport.move_camera({0, 0}, kZoomStep, pointed_at);
       }},
      {is("-") || is("_"),
       [&] {
         viewport.move_camera({0, 0}, 1 / kZoomStep, pointed_at);
       }},
      {is("i"), [&] { viewport.fly(pointed_at, 1); }},
      {is("o"), [&] { viewport.fly(pointed_at, -1); }},
      {is("x"),
       [&] {
         viewport.face({is_capital ? -90.0 : 90.0, 0});
       }},
      {is("y"),
       [&] {
         viewport.face({0, is_capital ? -90.0 : 90.0});
       }},
      {is("z"),
       [&] {
         viewport.face({is_capital ? 180.0 : 0.0, 0});
       }},
      {is("f") || is("Home"),
       [&] {
         player.start(Dive::none);
         viewport.fit();
       }},
      {is("a"),
       [&] { player.start(player.dive() == Dive::autopilot ? Dive::none : Dive::autopilot); }},
      {is("b"), [&] { player.start(Dive::retreat); }},
      {is("v"), [&] { toggle_shade_by_view(viewport); }},
      {is(" "), [&] { player.toggle_growth(generation_of(*open.system())); }},
      {is("t"), [&] { toggle_turntable(viewport); }},
      {is("r"), [&] { open.set_seed(std::random_device{}()); }},
  }};
  const auto* const found =
      std::ranges::find_if(meanings, [](const auto& one) { return one.first; });
  if (found != meanings.end()) found->second();
  return found != meanings.end();
}

void drag(Viewport& viewport, Pixel shift, bool may_orbit) {
  if (viewport.player().dive() == Dive::autopilot) viewport.player().start(Dive::none);
  may_orbit&& viewport.shows_3d() ? viewport.orbit(shift) : viewport.move_camera(shift, 1, {0, 0});
}

std::span<const InputHelp> common_input_help() {
  static constexpr std::array<InputHelp, 15> kHelp{{
      {"Up, Down", "more or fewer iterations"},
      {"Left, Right", "the angle by 1 degree, or 0.1 with Shift"},
      {"drag", "pan, turn a 3D figure, or look around in it"},
      {"right or Shift+drag", "pan"},
      {"Ctrl+wheel, +, -", "zoom about the cursor"},
      {"hold the middle button", "zoom in; with Shift, out"},
      {"Ctrl+drag", "zoom in on a box"},
      {"A", "autopilot: dive, and stay on detail"},
      {"B; F, Home", "back to the figure; fit all of it"},
      {"V", "colours that span the view, or the word"},
      {"Shift+wheel, I, O", "fly into a 3D figure, or out"},
      {"X, Y, Z", "look along that axis; with Shift, from behind"},
      {"Space, T", "play growth up to this n; turn a 3D figure"},
      {"R", "a new random seed"},
      {"G", "go to a segment"},
  }};
  return kHelp;
}

}  // namespace lsys
