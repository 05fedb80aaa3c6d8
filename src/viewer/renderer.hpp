// The thread that turns systems into pictures, so that a viewer never waits for one.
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
#include "viewer/frames.hpp"
#include "viewer/navigator.hpp"

namespace lsys {

class FrameDrawer;

class Renderer {
 public:
  /// It wakes the display whenever it has an update.
  Renderer(Display& display, bool with_previews);
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;
  ~Renderer();

  /// Replaces any request that waits, and soon cancels the one in hand.
  void submit(FrameRequest request);
  /// Replaces any probe that waits. It is answered in the status, when no request waits.
  void submit(const Hover& probe);

  /// Hands over the newest preview and the newest full picture, each at most once.
  struct Update {
    std::unique_ptr<Picture> preview;
    std::unique_ptr<Picture> picture;
    RenderStatus status;
  };
  Update take_update();
  /// Returns once there is a picture to take, or after that long.
  void await_picture(std::chrono::milliseconds longest);

 private:
  class Link;

  void serve(bool with_previews);
  /// At most one is set, and neither when it is time to quit.
  std::pair<std::optional<FrameRequest>, std::optional<Hover>> wait_for_work();
  static void answer(FrameDrawer& drawer, const Hover& probe);
  void tell(const std::function<void(Update&)>& change);

  Display& display_;
  std::mutex mutex_;
  std::condition_variable requested_;
  std::condition_variable updated_;
  std::optional<FrameRequest> request_;
  std::optional<Hover> probe_;
  Update update_;
  std::atomic<bool> has_request_ = false;
  std::atomic<std::uint64_t> requested_figure_ = 0;
  std::atomic<bool> quitting_ = false;
  std::thread thread_;
};

}  // namespace lsys
