#include <fmt/format.h>
#include <glad/egl.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <vector>

#include "lsys/error.hpp"
#include "viewer/gl/gl.hpp"
#include "viewer/gl/surface.hpp"

namespace lsys {
namespace {

void check_egl(bool has_worked, const char* action) {
  if (!has_worked) throw Error(fmt::format("EGL cannot {} (error {:#x})", action, eglGetError()));
}

/// Those that CUDA can use come first.
std::vector<EGLDeviceEXT> egl_devices() {
  if (gladLoaderLoadEGL(EGL_NO_DISPLAY) == 0) throw Error("libEGL.so.1 is not installed");
  std::vector<EGLDeviceEXT> devices(64);
  EGLint count = 0;
  if (eglQueryDevicesEXT != nullptr && eglGetPlatformDisplayEXT != nullptr)
    eglQueryDevicesEXT(static_cast<EGLint>(devices.size()), devices.data(), &count);
  devices.resize(count);
  std::stable_partition(devices.begin(), devices.end(), [](EGLDeviceEXT device) {
    EGLAttrib number = 0;
    return eglQueryDeviceAttribEXT(device, EGL_CUDA_DEVICE_NV, &number) == EGL_TRUE;
  });
  return devices;
}

/// An OpenGL 3.3 context, with pixels of its own to draw on.
class PixelBufferContext {
 public:
  PixelBufferContext(EGLDisplay display, int width, int height, const PixelBufferContext* sharing)
      : display_(display) {
    constexpr std::array kPixels{EGL_SURFACE_TYPE,
                                 EGL_PBUFFER_BIT,
                                 EGL_RENDERABLE_TYPE,
                                 EGL_OPENGL_BIT,
                                 EGL_RED_SIZE,
                                 8,
                                 EGL_GREEN_SIZE,
                                 8,
                                 EGL_BLUE_SIZE,
                                 8,
                                 EGL_NONE};
    constexpr std::array kVersion{EGL_CONTEXT_MAJOR_VERSION,
                                  3,
                                  EGL_CONTEXT_MINOR_VERSION,
                                  3,
                                  EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                  EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                  EGL_NONE};
    const std::array size{EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint configs = 0;
    eglChooseConfig(display, kPixels.data(), &config, 1, &configs);
    check_egl(configs > 0 && eglBindAPI(EGL_OPENGL_API) == EGL_TRUE, "offer OpenGL");
    context_ = {eglCreateContext(display, config,
                                 sharing != nullptr ? sharing->context_.get() : EGL_NO_CONTEXT,
                                 kVersion.data()),
                [display](EGLContext context) { eglDestroyContext(display, context); }};
    check_egl(context_ != nullptr, "make a context of OpenGL 3.3");
    pixels_ = {eglCreatePbufferSurface(display, config, size.data()),
               [display](EGLSurface pixels) { eglDestroySurface(display, pixels); }};
    check_egl(pixels_ != nullptr, "make a pixel buffer");
  }

  bool make_current() const {
    return eglBindAPI(EGL_OPENGL_API) == EGL_TRUE &&
           eglMakeCurrent(display_, pixels_.get(), pixels_.get(), context_.get()) == EGL_TRUE;
  }

 private:
  EGLDisplay display_;
  std::shared_ptr<void> context_;
  std::shared_ptr<void> pixels_;
};

EGLDisplay open_egl_display(EGLDeviceEXT device) {
  EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, device, nullptr);
  check_egl(eglInitialize(display, nullptr, nullptr) == EGL_TRUE, "open the device");
  check_egl(gladLoaderLoadEGL(display) >= GLAD_MAKE_VERSION(1, 4), "offer version 1.4");
  return display;
}

class OffscreenSurface final : public Surface {
 public:
  OffscreenSurface(EGLDisplay display, int width, int height)
      : main_(display, width, height, nullptr), second_(display, 1, 1, &main_) {
    check_egl(main_.make_current() && gladLoadGL(eglGetProcAddress) != 0, "start OpenGL");
  }
  ~OffscreenSurface() override { eglReleaseThread(); }

  // If that fails, so does the first picture.
  void take_second_context() override { static_cast<void>(second_.make_current()); }
  void release_second_context() override { eglReleaseThread(); }

  void wait() override {
    is_woken_.wait(false);
    is_woken_ = false;
  }

  void wake() override {
    is_woken_ = true;
    is_woken_.notify_one();
  }

 private:
  PixelBufferContext main_;
  PixelBufferContext second_;
  std::atomic<bool> is_woken_ = false;
};

}  // namespace

std::unique_ptr<Surface> open_offscreen_surface(int width, int height) {
  std::string cause = "EGL has no driver, such as NVIDIA's or Mesa's libegl-mesa0";
  for (EGLDeviceEXT device : egl_devices()) {
    try {
      return std::make_unique<OffscreenSurface>(open_egl_display(device), width, height);
    } catch (const Error& error) {
      cause = error.what();  // A container lists cards that it may not open.
    }
  }
  throw Error(cause);
}

}  // namespace lsys
