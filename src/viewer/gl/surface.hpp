#pragma once

#include <memory>

#include "viewer/frames.hpp"
#include "viewer/gl/gl.hpp"

namespace lsys {

/// What OpenGL draws on: a window, or pixels that nobody sees. Its context is current on the thread
/// that made it. A second context shares its objects, for another thread. Only one surface may
/// exist at a time.
class Surface : public Display {
 public:
  std::unique_ptr<Presenter> make_presenter() override;
  void lend_to_thread(const std::function<void()>& work) override;
  std::unique_ptr<Easel> make_easel(const WarningSink& warn) override;

 protected:
  virtual void take_second_context() = 0;
  virtual void release_second_context() = 0;
};

/// Of a picture that was drawn for a surface.
const gl::Texture& texture_of(const Picture& picture);
/// As lsys::fill_image gives them.
std::vector<std::uint8_t> read_pixels(const gl::Texture& picture, const Frame& frame);

/// Pixels of that size, through EGL, which needs no display. It prefers a card that CUDA can use.
/// Throws an Error that names the cause where there is no OpenGL 3.3.
std::unique_ptr<Surface> open_offscreen_surface(int width, int height);

}  // namespace lsys
