#include "viewer/renderer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace lsys {
namespace {

using namespace std::chrono_literals;

// Work this young outlives new input, or a held key would never see a picture.
constexpr auto kGrace = 120ms;
// After a slower picture than this, the next starts with a preview.
constexpr auto kWorthAPreview = 60ms;
constexpr auto kBetweenSnapshots = 250ms;
constexpr auto kBetweenReports = 100ms;

constexpr std::uint32_t kPreviewShrink = 3;
constexpr double kPreviewStrokes = 1.5e6;
constexpr double kFullStrokes = 40e6;
constexpr double kLogPreviewSegments = 5.3;

Frame shrunk(Frame frame) {
  const std::uint32_t width = (frame.width + kPreviewShrink - 1) / kPreviewShrink;
  frame.height = (frame.height + kPreviewShrink - 1) / kPreviewShrink;
  frame.width = width;
  frame.scale /= kPreviewShrink;
  frame.step /= kPreviewShrink;
  frame.line_width = std::max(frame.line_width / kPreviewShrink, 0.6);
  return frame;
}

/// An earlier generation of the same plant, small enough to draw at once.
System younger(const Job& job) {
  System system = job.system();
  system.iterations = 0;
  job.growth().visit([&](std::uint32_t generation, const LogSize& size) {
    if (size.all_generations < kLogPreviewSegments + 0.7) system.iterations = generation;
  });
  return system;
}

}  // namespace

/// All that lives on the renderer's thread.
class Renderer::Worker {
 public:
  Worker(Renderer& renderer, const Options& options, bool with_previews)
      : renderer_(renderer),
        with_previews_(with_previews),
        link_{make_cuda_interop(), options.warn} {}

  void draw(const FrameRequest& request) {
    cancellable_from_ = Clock::now() + kGrace;
    const bool is_new_figure = request.system != system_;
    if (is_new_figure) {
      job_.reset();  // Two jobs at once would double the memory.
      system_.reset();
      job_ = start(*request.system, request);
      system_ = request.system;
    }
    guard_picture(*job_);
    if (job_->plan().draws_solids()) return draw_solid(request);
    if (with_previews_) draw_preview(request, is_new_figure);

    note_.clear();
    const Frame frame = request.camera.frame(*system_, job_->figure().outline());
    if (request.camera.angles()) job_->figure().aim(*request.camera.angles());
    job_->engine().clock().restart();
    const auto began = Clock::now();
    const auto scene = make_scene(*job_, frame, {kFullStrokes});
    auto next_snapshot = Clock::now() + kBetweenSnapshots;
    // Until this picture is known to be quick, the next should have a preview.
    last_duration_ = kWorthAPreview;
    gl::Texture texture = painter_.paint(job_->engine(), *scene, frame, [&](const auto& snapshot) {
      if (is_cancelled()) throw Stopped();
      if (!with_previews_ || job_->plan().has_level_of_detail() || Clock::now() < next_snapshot)
        return;
      const auto before = Clock::now();
      publish({snapshot(), frame, job_->figure().outline(), system_, request.serial, false});
      next_snapshot =
          Clock::now() + std::max<Clock::duration>(kBetweenSnapshots, 4 * (Clock::now() - before));
    });
    last_duration_ = Clock::now() - began;
    publish({std::move(texture), frame, job_->figure().outline(), system_, request.serial, false});
    report(request);
  }

 private:
  bool is_cancelled() const {
    return renderer_.quitting_ || (renderer_.has_request_ && Clock::now() >= cancellable_from_);
  }

  std::unique_ptr<Job> start(const System& system, const FrameRequest& request) {
    Options options = request.options;
    options.warn = [this](const std::string& message) {
      note_ = message;
      renderer_.tell(
          [&](Update& update) { update.status.note = message; });  // A long wait may follow.
    };
    const auto on_progress = [this](const Progress& progress) {
      if (Clock::now() < next_report_) return;
      next_report_ = Clock::now() + kBetweenReports;
      renderer_.tell([&](Update& update) { update.status.progress = progress; });
    };
    return std::make_unique<Job>(
        system, options, Answer::frames,
        Tuning{.timed = true, .stop = [this] { return is_cancelled(); }, .progress = on_progress});
  }

  void draw_solid(const FrameRequest& request) {
    note_.clear();
    const Frame frame = request.camera.frame(*system_, job_->figure().outline());
    if (request.camera.angles()) job_->figure().aim(*request.camera.angles());
    if (with_previews_ && last_duration_ >= kWorthAPreview) {
      publish({painter_.paint_solid(*job_, shrunk(frame)), shrunk(frame), job_->figure().outline(),
               system_, request.serial, true});
      cancellable_from_ = Clock::now();
    }
    job_->engine().clock().restart();
    const auto began = Clock::now();
    publish({painter_.paint_solid(*job_, frame), frame, job_->figure().outline(), system_,
             request.serial, false});
    last_duration_ = Clock::now() - began;
    report(request);
  }

  void draw_preview(const FrameRequest& request, bool is_new_figure) {
    if (job_->estimate().segments < kLogPreviewSegments) return;
    std::unique_ptr<Job> stand_in;
    if (!job_->plan().has_level_of_detail()) {
      if (!is_new_figure || !request.camera.is_relative()) return;
      stand_in = start(younger(*job_), request);
    } else if (last_duration_ < kWorthAPreview) {
      return;
    }
    Job& job = stand_in ? *stand_in : *job_;
    Frame frame = request.camera.frame(*system_, job.figure().outline());
    if (!stand_in) frame = shrunk(frame);
    const auto scene = make_scene(job, frame, {kPreviewStrokes});
    gl::Texture texture =
        painter_.paint(job.engine(), *scene, frame, [&](const auto& /*snapshot*/) {
          if (is_cancelled()) throw Stopped();
        });
    publish({std::move(texture), frame, job.figure().outline(), system_, request.serial, true});
    cancellable_from_ = Clock::now();
  }

  void publish(Picture picture) {
    renderer_.tell([&](Update& update) {
      (picture.is_preview ? update.preview : update.picture) =
          std::make_unique<Picture>(std::move(picture));
    });
  }

  void report(const FrameRequest& request) {
    RenderStatus status;
    status.finished = request.serial;
    status.times = job_->engine().clock().times();
    status.note = job_->draws_nothing() ? "This word has no drawing symbol." : note_;
    status.backend =
        fmt::format("{}, {}", backend_name(job_->backend()), link_.route(job_->engine().memory()));
    // Counting a huge stochastic word exactly would take as long as drawing it again.
    const LogSize& size = job_->estimate();
    const bool is_exact =
        size.symbols < (job_->plan().counting == Counting::by_deriving ? 7.5 : 24);
    status.symbols =
        is_exact ? job_->counts().symbols.get_str() : "about " + approximately(size.symbols);
    status.segments =
        is_exact ? job_->counts().segments.get_str() : "about " + approximately(size.segments);
    renderer_.tell([&](Update& update) { update.status = status; });
  }

  Renderer& renderer_;
  bool with_previews_;
  InteropLink link_;
  GlPainter painter_{link_};
  std::shared_ptr<const System> system_;
  std::unique_ptr<Job> job_;
  std::string note_;
  Clock::time_point cancellable_from_;
  Clock::time_point next_report_;
  Clock::duration last_duration_ = kWorthAPreview;
};

Renderer::Renderer(GLFWwindow* context, bool with_previews)
    : thread_([=, this] { serve(context, with_previews); }) {}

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
    request_ = std::move(request);
    has_request_ = true;
  }
  requested_.notify_one();
}

Renderer::Update Renderer::take_update() {
  const std::lock_guard lock(mutex_);
  return {std::move(update_.preview), std::move(update_.picture), update_.status};
}

std::optional<FrameRequest> Renderer::wait_for_request() {
  std::unique_lock lock(mutex_);
  requested_.wait(lock, [&] { return quitting_ || request_; });
  has_request_ = false;
  update_.status.progress.reset();
  return quitting_ ? std::nullopt : std::exchange(request_, std::nullopt);
}

void Renderer::tell(const std::function<void(Update&)>& change) {
  const std::lock_guard lock(mutex_);
  change(update_);
  glfwPostEmptyEvent();
}

void Renderer::serve(GLFWwindow* context, bool with_previews) {
  glfwMakeContextCurrent(context);
  std::optional<Worker> worker;
  bool has_lost_gpu = false;
  while (std::optional<FrameRequest> request = wait_for_request()) {
    try {
      if (has_lost_gpu) request->options.backend = Backend::cpu;
      with_recovery(request->options, [&](const Options& attempt) {
        if (attempt.backend != request->options.backend) {
          has_lost_gpu = true;
          worker.reset();
        }
        if (!worker) worker.emplace(*this, request->options, with_previews);
        worker->draw({request->system, attempt, request->camera, request->serial});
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
  worker.reset();
  glfwMakeContextCurrent(nullptr);
}

}  // namespace lsys
