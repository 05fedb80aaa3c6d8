#pragma once

#include <chrono>
#include <memory>

#include "viewer/gl/gl.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace lsys {

/// A window, and a hidden one whose OpenGL context shares its objects, for another thread.
/// Only one may exist at a time, on the main thread. Its context is current.
class Window {
 public:
  /// Throws an Error that points to `lsys render` where there is no display or no OpenGL 3.3.
  Window(int width, int height, bool visible);

  GLFWwindow* handle() const { return main_.get(); }
  GLFWwindow* second_context() const { return hidden_.get(); }

  /// Shows what was drawn, at the display's pace. It never waits for a window that is hidden.
  void present();

 private:
  struct Library {
    Library();
    Library(const Library&) = delete;
    Library& operator=(const Library&) = delete;
    ~Library() { glfwTerminate(); }
  };
  struct Destroy {
    void operator()(GLFWwindow* window) const { glfwDestroyWindow(window); }
  };

  Library library_;
  std::unique_ptr<GLFWwindow, Destroy> main_;
  std::unique_ptr<GLFWwindow, Destroy> hidden_;
  /// Zero where the swap itself waits for the display.
  std::chrono::microseconds frame_time_{0};
  std::chrono::steady_clock::time_point presented_;
};

}  // namespace lsys
