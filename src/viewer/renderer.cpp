#include "viewer/renderer.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "viewer/frame_drawer.hpp"

namespace lsys {

class Renderer::Link final : public FrameListener {
 public:
  explicit Link(Renderer& renderer) : renderer_(renderer) {}

  bool is_quitting() const override { return renderer_.quitting_; }

  std::optional<std::uint64_t> waiting_figure() const override {
    return renderer_.has_request_ ? std::optional(renderer_.requested_figure_.load())
                                  : std::nullopt;
  }

  void publish(Picture picture) override {
    renderer_.tell([&](Update& update) {
      auto& place = picture.is_preview ? update.preview : update.picture;
      place = std::make_unique<Picture>(std::move(picture));
    });
  }

  void report(const std::function<void(RenderStatus&)>& change) override {
    renderer_.tell([&](Update& update) { change(update.status); });
  }

 private:
  Renderer& renderer_;
};

Renderer::Renderer(Display& display, bool with_previews)
    : display_(display),
      thread_([=, this] { display_.lend_to_thread([&] { serve(with_previews); }); }) {}

Renderer::~Renderer() {
  {
    const std::lock_guard lock(mutex_);
    quitting_ = true;
  }
  requested_.notify_one();
  thread_.join();
}

void Renderer::submit(FrameRequest request) {
  {
    const std::lock_guard lock(mutex_);
    requested_figure_ = request.figure;
    request_ = std::move(request);
    has_request_ = true;
  }
  requested_.notify_one();
}

void Renderer::submit(const Hover& probe) {
  {
    const std::lock_guard lock(mutex_);
    probe_ = probe;
  }
  requested_.notify_one();
}

Renderer::Update Renderer::take_update() {
  const std::lock_guard lock(mutex_);
  return {std::move(update_.preview), std::move(update_.picture), update_.status};
}

void Renderer::await_picture(std::chrono::milliseconds longest) {
  std::unique_lock lock(mutex_);
  updated_.wait_for(lock, longest, [&] { return update_.preview || update_.picture; });
}

std::pair<std::optional<FrameRequest>, std::optional<Hover>> Renderer::wait_for_work() {
  std::unique_lock lock(mutex_);
  requested_.wait(lock, [&] { return quitting_ || request_ || probe_; });
  has_request_ = false;
  update_.status.progress.reset();
  if (quitting_) return {};
  if (request_) probe_.reset();
  return {std::exchange(request_, std::nullopt), std::exchange(probe_, std::nullopt)};
}

void Renderer::answer(FrameDrawer& drawer, const Hover& probe) {
  try {
    drawer.answer(probe);
  } catch (const std::exception&) {
    return;  // It was stopped, or failed. Either way the readout just stays empty.
  }
}

void Renderer::tell(const std::function<void(Update&)>& change) {
  const std::lock_guard lock(mutex_);
  change(update_);
  updated_.notify_one();
  display_.wake();
}

void Renderer::serve(bool with_previews) {
  // Drawing runs at a lower priority, so that it never keeps the window waiting. The threads that
  // this one starts inherit that.
  setpriority(PRIO_PROCESS, /*the calling thread*/ 0,
              std::min(getpriority(PRIO_PROCESS, 0) + 10, 19));
  Link link(*this);
  std::optional<FrameDrawer> drawer;
  bool has_lost_gpu = false;
  while (!quitting_) {
    std::optional<FrameRequest> request;
    std::optional<Hover> probe;
    std::tie(request, probe) = wait_for_work();
    if (probe && drawer) answer(*drawer, *probe);
    if (!request) continue;
    try {
      if (has_lost_gpu) request->options.backend = Backend::cpu;
      with_recovery(request->options, [&](const Options& attempt) {
        if (attempt.backend != request->options.backend) {
          has_lost_gpu = true;
          drawer.reset();
        }
        if (!drawer)
          drawer.emplace(link, display_.make_easel(request->options.warn), with_previews);
        drawer->draw({request->system, request->figure, attempt, request->camera, request->serial});
      });
    } catch (const Stopped&) {
      continue;
    } catch (const std::exception&) {
      tell([&](Update& update) {
        update.status.failure = std::current_exception();
        update.status.finished = request->serial;
      });
    }
  }
}

}  // namespace lsys
