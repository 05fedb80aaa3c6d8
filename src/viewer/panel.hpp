#pragma once

#include <cstdint>
#include <string>

#include "viewer/controls.hpp"
#include "viewer/open_system.hpp"
#include "viewer/rules_box.hpp"
#include "viewer/saver.hpp"
#include "viewer/window.hpp"

namespace lsys {

struct RenderStatus;

/// The Dear ImGui side panel, and the help. Its GLFW callbacks pass events on to earlier ones.
class Panel {
 public:
  /// What the panel shows besides the system.
  struct Scene {
    const RenderStatus& status;
    bool is_busy;
    View view;
    std::optional<std::array<double, 2>> camera;
  };

  Panel(GLFWwindow* window, OpenSystem& open_system);
  Panel(const Panel&) = delete;
  Panel& operator=(const Panel&) = delete;
  ~Panel();

  bool is_shown = true;
  bool shows_help = false;
  bool shows_bundled = false;  ///< A list of the bundled systems, to choose from.
  std::string message;         ///< The outcome of the last save.

  /// In the window's coordinates; 0 when hidden.
  double width() const;
  static bool wants_keys();
  static bool wants_mouse();

  /// Lays the panel out and acts on the user's input. Returns whether another system was opened.
  bool update(const Scene& scene);
  static void draw();

  /// Asks first, if that would lose edits.
  void quit();
  /// Closes the help, the list and the question about quitting.
  void dismiss() { shows_help = shows_bundled = asks_to_quit_ = false; }
  bool has_quit() const { return has_quit_; }

 private:
  bool choose_system();
  bool choose_bundled();
  bool offer_bundled();
  void suggest_path();
  void confirm_quitting();
  void offer_saving(const Scene& scene);
  void show_problems(const Scene& scene) const;
  void show_overlay(const Scene& scene) const;

  OpenSystem& open_system_;
  Saver saver_;
  std::uint64_t loads_seen_ = 0;
  RulesBox rules_;
  Controls controls_;
  std::string path_;
  std::string suggested_path_;  // While the user leaves it, the path follows the system.
  std::uint64_t figure_seen_ = 0;
  bool asks_to_quit_ = false;
  bool has_quit_ = false;
  std::vector<std::string> entries_;  // Of the library that the system came from.
};

}  // namespace lsys
