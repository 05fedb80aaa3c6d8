#pragma once

#include <cstdint>
#include <string>

#include "viewer/viewport.hpp"
#include "viewer/window/gallery.hpp"
#include "viewer/window/key_queue.hpp"
#include "viewer/window/rules_box.hpp"
#include "viewer/window/saver.hpp"
#include "viewer/window/window.hpp"

namespace lsys {

/// The Dear ImGui side panel, and the help. It takes the mouse by GLFW callbacks, which pass events
/// on to earlier ones. The keyboard reaches it through `keys`.
class Panel {
 public:
  Panel(GLFWwindow* window, Viewport& viewport, Output exports);
  Panel(const Panel&) = delete;
  Panel& operator=(const Panel&) = delete;
  ~Panel();

  bool is_shown = true;
  bool shows_help = false;
  bool shows_bundled = false;               ///< A gallery of the bundled systems, to choose from.
  std::optional<std::array<float, 4>> box;  ///< The corners of one that is being dragged.
  KeyQueue keys;
  std::string message;  ///< The outcome of the last save.

  /// In the window's coordinates; 0 when hidden.
  double width() const;
  bool wants_keys() const;
  static bool wants_mouse();

  /// Lays the panel out and acts on the user's input.
  void update();
  static void draw();

  // These two ask first, if they would lose edits.
  void quit();
  void open(std::function<System()> load);
  /// Closes the help, the list of systems, and the question about losing edits.
  void dismiss() {
    shows_help = shows_bundled = false;
    awaiting_consent_ = nullptr;
  }
  /// Puts the keyboard in the field for a segment.
  void ask_for_segment() {
    is_shown = asks_for_segment_ = true;
    keys.await_focus();
  }

  bool has_quit() const { return has_quit_; }

 private:
  void lay_out();
  void choose_system();
  void offer_bundled();
  void offer_jump();
  void unless_edits_are_lost(std::function<void()> action);
  void suggest_path();
  void confirm_losing_edits();
  void offer_saving();
  void show_problems() const;
  void show_overlay() const;

  Viewport& viewport_;
  OpenSystem& open_system_ = viewport_.open_system();
  float em_ = 0;  // The size of the font, in the window's coordinates.
  Saver saver_;
  Output exports_;  // It has the flags of what is saved.
  std::uint64_t loads_seen_ = 0;
  RulesBox rules_;
  std::optional<Gallery> gallery_;
  float readouts_height_ = 0;
  std::string size_;  // Of a saved picture.
  std::string path_;
  std::string suggested_path_;  // While the user leaves it, the path follows the system.
  std::uint64_t figure_seen_ = 0;
  std::function<void()> awaiting_consent_;
  std::string segment_;
  bool asks_for_segment_ = false;
  bool has_quit_ = false;
  std::vector<std::string> entries_;  // Of the library that the system came from.
};

}  // namespace lsys
