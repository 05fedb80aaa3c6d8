#include "viewer/window/key_queue.hpp"

#include "viewer/window/imgui.hpp"

namespace lsys {

void KeyQueue::push_key(int key, int scancode, int action, int modifiers) {
  events_.push_back({0, key, scancode, action, modifiers});
}

void KeyQueue::push_character(unsigned character) { events_.push_back({character, 0, 0, 0, 0}); }

// One frame asks for the focus, the next gives it, and the third reports that text is wanted.
void KeyQueue::await_focus() { frames_until_focus_ = 3; }

void KeyQueue::deliver() {
  if (awaits_focus()) {
    --frames_until_focus_;
    return;
  }
  while (!events_.empty()) {
    const Event event = events_.front();
    events_.pop_front();
    if (event.character != 0) {
      ImGui_ImplGlfw_CharCallback(window_, event.character);
    } else {
      ImGui_ImplGlfw_KeyCallback(window_, event.key, event.scancode, event.action, event.modifiers);
      if (ImGui::GetIO().WantTextInput) return;
    }
  }
}

}  // namespace lsys
