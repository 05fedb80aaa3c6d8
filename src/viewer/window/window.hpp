#pragma once

#include <chrono>
#include <memory>

#include "viewer/gl/gl.hpp"
#include "viewer/gl/surface.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace lsys {

/// It belongs to the main thread. Its second context is a hidden window's.
class Window final : public Surface {
 public:
  /// Throws an Error that points to `lsys render` where there is no display or no OpenGL 3.3.
  Window(int width, int height, bool visible);

  GLFWwindow* handle() const { return main_.get(); }

  void take_second_context() override { glfwMakeContextCurrent(hidden_.get()); }
  void release_second_context() override { glfwMakeContextCurrent(nullptr); }
  void wait() override { glfwWaitEvents(); }
  void wake() override { glfwPostEmptyEvent(); }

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

/// For pictures that are not shown: a hidden window where one opens, so that they are drawn as the
/// window's are, and else offscreen pixels. Throws an Error that points to `lsys render`.
std::unique_ptr<Surface> open_unseen_surface(int width, int height);

}  // namespace lsys
