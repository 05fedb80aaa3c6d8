#include "viewer/window/window.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <thread>

#include "lsys/error.hpp"

namespace lsys {
namespace {

[[noreturn]] void fail_to_open() {
  const char* reason = nullptr;
  glfwGetError(&reason);
  throw Error(fmt::format(
      "cannot open a window with OpenGL 3.3 ({}). 'lsys render FILE -o OUT.png' needs no display",
      reason != nullptr ? reason : "no reason given"));
}

int refresh_rate() {
  GLFWmonitor* const monitor = glfwGetPrimaryMonitor();
  const GLFWvidmode* const mode = monitor != nullptr ? glfwGetVideoMode(monitor) : nullptr;
  return mode != nullptr && mode->refreshRate > 0 ? mode->refreshRate : 60;
}

}  // namespace

Window::Library::Library() {
#ifdef GLFW_PLATFORM
  // From 3.4 on, GLFW would try Wayland first, whose library complains where there is none.
  if (std::getenv("WAYLAND_DISPLAY") == nullptr && glfwPlatformSupported(GLFW_PLATFORM_X11) != 0)
    glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
  if (glfwInit() != GLFW_TRUE) fail_to_open();
}

Window::Window(int width, int height, bool visible) {
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_DEPTH_BITS, 0);
  glfwWindowHint(GLFW_STENCIL_BITS, 0);
  glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
  glfwWindowHint(GLFW_VISIBLE, visible ? GLFW_TRUE : GLFW_FALSE);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "lsys");
  main_.reset(glfwCreateWindow(width, height, "lsys", nullptr, nullptr));
  if (!main_) fail_to_open();
  glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
  hidden_.reset(glfwCreateWindow(1, 1, "", nullptr, main_.get()));
  if (!hidden_) fail_to_open();
  glfwMakeContextCurrent(main_.get());
  if (gladLoadGL(glfwGetProcAddress) == 0) fail_to_open();
  // Wayland gives a hidden window no frames, so a swap that waits for one would stop reloads and
  // saves. Nothing tears there without the wait.
  if (std::getenv("WAYLAND_DISPLAY") != nullptr)
    frame_time_ = std::chrono::microseconds(1'000'000 / refresh_rate());
  glfwSwapInterval(frame_time_.count() == 0 ? 1 : 0);
}

void Window::present() {
  std::this_thread::sleep_until(presented_ + frame_time_);
  presented_ = std::chrono::steady_clock::now();
  if (glfwGetWindowAttrib(handle(), GLFW_ICONIFIED) == GLFW_FALSE) glfwSwapBuffers(handle());
}

std::unique_ptr<Surface> open_unseen_surface(int width, int height) {
  try {
    return std::make_unique<Window>(width, height, /*visible=*/false);
  } catch (const Error&) {
    try {
      return open_offscreen_surface(width, height);
    } catch (const Error& error) {
      throw Error(
          fmt::format("there is no OpenGL 3.3 here: no window opens, and {}. 'lsys render FILE -o "
                      "OUT.png' needs none",
                      error.what()));
    }
  }
}

}  // namespace lsys
