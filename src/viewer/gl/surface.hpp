#pragma once

#include <memory>

namespace lsys {

/// What OpenGL draws on: a window, or pixels that nobody sees. Its context is current on the thread
/// that made it. A second context shares its objects, for another thread. Only one surface may
/// exist at a time.
class Surface {
 public:
  Surface() = default;
  Surface(const Surface&) = delete;
  Surface& operator=(const Surface&) = delete;
  virtual ~Surface() = default;

  // The other thread calls these at its start and its end.
  virtual void take_second_context() = 0;
  virtual void release_second_context() = 0;

  /// Sleeps until there is input, or a call of `wake` that has not ended a wait yet.
  virtual void wait() = 0;
  /// Any thread may call it.
  virtual void wake() = 0;
};

/// Pixels of that size, through EGL, which needs no display. It prefers a card that CUDA can use.
/// Throws an Error that names the cause where there is no OpenGL 3.3.
std::unique_ptr<Surface> open_offscreen_surface(int width, int height);

}  // namespace lsys
