#pragma once

#include <deque>

struct GLFWwindow;

namespace lsys {

/// Keyboard events on their way to Dear ImGui. Before version 1.87 it looks at the keys once a
/// frame, so on a busy machine it would miss an Enter that is pressed and released in between.
class KeyQueue {
 public:
  explicit KeyQueue(GLFWwindow* window) : window_(window) {}

  /// The arguments are those of GLFW's callbacks.
  void push_key(int key, int scancode, int action, int modifiers);
  void push_character(unsigned character);
  /// Keeps what is typed from now on until a field has had the time to take the focus.
  void await_focus();

  bool awaits_focus() const { return frames_until_focus_ > 0; }
  bool needs_frame() const { return awaits_focus() || !events_.empty(); }

  /// Call it before each frame. While a field is edited, it passes on one change of a key at most.
  void deliver();

 private:
  struct Event {
    unsigned character;  // 0 for a key.
    int key, scancode, action, modifiers;
  };

  GLFWwindow* window_;
  std::deque<Event> events_;
  int frames_until_focus_ = 0;
};

}  // namespace lsys
