// What the keys and the pointer do, in the window as in the page.
#pragma once

#include <span>
#include <string_view>

#include "viewer/viewport.hpp"

namespace lsys {

/// `key` is a character, or a browser's name for another key, such as "Shift+ArrowLeft". Returns
/// false for one that means nothing here.
bool press(Viewport& viewport, std::string_view key, Viewport::Pixel pointed_at);

/// With `may_orbit` it turns a 3D figure, about what was grabbed. Else it pans.
void drag(Viewport& viewport, Viewport::Pixel shift, bool may_orbit);

/// What one notch of a wheel, or one press of +, magnifies by.
inline constexpr double kZoomStep = 1.5;

struct InputHelp {
  const char* input;
  const char* effect;
};

/// For the input that both viewers take.
std::span<const InputHelp> common_input_help();

inline constexpr const char* kAdviceWhenLost =
    "All is of one colour here. B goes back to the figure, and V makes the colours span the view.";

}  // namespace lsys
