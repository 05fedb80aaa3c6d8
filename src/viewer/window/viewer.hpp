#pragma once

#include <array>
#include <optional>
#include <string>

#include "viewer/viewport.hpp"
#include "viewer/window/panel.hpp"
#include "viewer/window/window.hpp"

namespace lsys {

/// The window, and what its input does.
class Viewer {
 public:
  /// The view's size is the window's. `exports` has the flags for what the user saves.
  Viewer(System system, const Options& options, const View& view, const Output& exports = {});

  void offer_bundled_systems() { panel_->shows_bundled = true; }
  /// Runs the window until the user quits.
  void run();

  // What `run` is made of, for a script to drive.

  /// Handles events, requests a picture if anything changed, and draws the window once.
  void step();
  /// Sleeps until there is a reason to step.
  void wait();
  Viewport& viewport() { return viewport_; }

  /// Handles a file that was dropped on the window.
  void open(const std::string& path);

 private:
  void listen();
  void take_keyboard();
  void on_key(int key, int action, int modifiers);
  void on_character(unsigned character);
  void on_button(int button, int action, int modifiers);
  void on_scroll(double amount);
  void on_cursor(double x, double y);
  std::array<double, 2> in_picture(double x, double y) const;
  /// The pixel under the cursor, or else the middle one.
  std::array<double, 2> pointed_at() const;
  void save_picture();
  void update_title();
  std::optional<std::array<double, 2>> cursor_in_picture() const;

  Window window_;
  Viewport viewport_;
  OpenSystem& open_system_ = viewport_.open_system();
  std::optional<Panel> panel_;

  std::string title_;
  bool wants_saving_ = false;
  std::optional<std::array<double, 2>> dragged_from_;
  bool drag_orbits_ = false;
  bool was_lost_ = false;
  double scrolled_ = 0;    // The part of a notch that a touchpad has left over.
  int frames_wanted_ = 3;  // The panel takes a few frames to settle after input.
};

/// Draws one picture as the window would, and writes it as a PNG. It needs no display.
void save_screenshot(System system, const Options& options, const View& view,
                     const std::string& path);

}  // namespace lsys
