// The thread that turns systems into pictures, so that the window never waits for one.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "job/job.hpp"
#include "viewer/camera.hpp"
#include "viewer/gl_painter.hpp"
#include "viewer/window.hpp"

namespace lsys {

struct FrameRequest {
  std::shared_ptr<const System> system;  ///< A new pointer means a new figure.
  Options options;
  Camera camera;
  std::uint64_t serial;
};

struct Picture {
  gl::Texture texture;
  Frame frame;
  Outline outline;
  std::shared_ptr<const System> system;
  std::uint64_t serial;
  bool is_preview;
};

struct RenderStatus {
  std::uint64_t finished = 0;  ///< The serial of the last request that was drawn or that failed.
  std::exception_ptr failure;
  std::string note;
  std::optional<Progress> progress;
  std::string symbols;
  std::string segments;
  std::string backend;
  StageTimes times{};
};

class Renderer {
 public:
  /// Takes over `context`. It wakes the window's event loop whenever it has an update.
  Renderer(GLFWwindow* context, bool with_previews);
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;
  ~Renderer();

  /// Replaces any request that waits, and soon cancels the one in hand.
  void submit(FrameRequest request);

  /// Hands over the newest preview and the newest full picture, each at most once.
  struct Update {
    std::unique_ptr<Picture> preview;
    std::unique_ptr<Picture> picture;
    RenderStatus status;
  };
  Update take_update();

 private:
  using Clock = std::chrono::steady_clock;
  class Worker;

  void serve(GLFWwindow* context, bool with_previews);
  std::optional<FrameRequest> wait_for_request();
  void tell(const std::function<void(Update&)>& change);

  std::mutex mutex_;
  std::condition_variable requested_;
  std::optional<FrameRequest> request_;
  Update update_;
  std::atomic<bool> has_request_ = false;
  std::atomic<bool> quitting_ = false;
  std::thread thread_;
};

}  // namespace lsys
