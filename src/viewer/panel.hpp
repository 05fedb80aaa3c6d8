#pragma once

#include <cstdint>
#include <string>

#include "viewer/controls.hpp"
#include "viewer/key_queue.hpp"
#include "viewer/open_system.hpp"
#include "viewer/rules_box.hpp"
#include "viewer/saver.hpp"
#include "viewer/window.hpp"

namespace lsys {

struct RenderStatus;

/// The Dear ImGui side panel, and the help. It takes the mouse by GLFW callbacks, which pass events
/// on to earlier ones. The keyboard reaches it through `keys`.
class Panel {
 public:
  /// What the panel shows besides the system.
  struct State {
    const RenderStatus& status;
    bool is_busy;
    View size;
    const System& shown;  ///< The open system, with the camera and the viewpoint of the window.
    double zoom;
    std::string pointed_at;  ///< The segment under the cursor.
    bool is_3d;
  };

  Panel(GLFWwindow* window, OpenSystem& open_system);
  Panel(const Panel&) = delete;
  Panel& operator=(const Panel&) = delete;
  ~Panel();

  bool is_shown = true;
  bool shows_help = false;
  bool shows_bundled = false;  ///< A list of the bundled systems, to choose from.
  KeyQueue keys;
  Player player;
  std::string message;  ///< The outcome of the last save.

  /// In the window's coordinates; 0 when hidden.
  double width() const;
  bool wants_keys() const;
  static bool wants_mouse();

  /// Lays the panel out and acts on the user's input.
  void update(const State& state);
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

  // What the user has asked for since it was last taken.
  struct Jump {
    std::string segment;
    bool closely;
  };
  std::optional<Jump> take_jump() { return std::exchange(jump_, std::nullopt); }
  bool take_opening() { return std::exchange(has_opened_, false); }
  bool has_quit() const { return has_quit_; }

 private:
  void choose_system();
  void choose_bundled();
  void offer_bundled();
  void offer_jump();
  void unless_edits_are_lost(std::function<void()> action);
  void suggest_path();
  void confirm_losing_edits();
  void offer_saving(const State& state);
  void show_problems(const State& state) const;
  void show_overlay(const State& state) const;

  OpenSystem& open_system_;
  float em_ = 0;  // The size of the font, in the window's coordinates.
  Saver saver_;
  std::uint64_t loads_seen_ = 0;
  RulesBox rules_;
  Controls controls_;
  std::string path_;
  std::string suggested_path_;  // While the user leaves it, the path follows the system.
  std::uint64_t figure_seen_ = 0;
  std::function<void()> awaiting_consent_;
  std::string segment_;
  std::optional<Jump> jump_;
  bool asks_for_segment_ = false;
  bool has_opened_ = false;
  bool has_quit_ = false;
  std::vector<std::string> entries_;  // Of the library that the system came from.
};

}  // namespace lsys
