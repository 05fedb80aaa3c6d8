#include "viewer/frame_drawer.hpp"

#include <fmt/format.h>

#include "picture/kept_views.hpp"

namespace lsys {
namespace {

using namespace std::chrono_literals;

// New input does not cancel work that is younger than this, or a held key would never see a
// picture.
constexpr auto kGrace = 70ms;
// After a slower picture than this, the next starts with a preview.
constexpr auto kWorthAPreview = 30ms;
// After a slower final picture than this, the next comes after a quick one.
constexpr auto kWorthAQuickPicture = 100ms;
// A preview is shrunk until it should take about this long.
constexpr auto kPreviewTime = 12ms;
constexpr double kLeastShrink = 3;
constexpr double kMostShrink = 8;
constexpr auto kBetweenSnapshots = 250ms;
constexpr auto kBetweenReports = 100ms;
constexpr double kPreviewStrokes = 3e5;
constexpr double kFullStrokes = 40e6;
constexpr double kLogPreviewSymbols = 5;
// From this zoom on, an orbit turns about the point under the cursor.
constexpr double kZoomedIn = 1.4;

Frame shrunk(Frame frame, std::uint32_t shrink) {
  if (shrink == 1) return frame;
  frame.width = (frame.width + shrink - 1) / shrink;
  frame.height = (frame.height + shrink - 1) / shrink;
  frame.scale /= shrink;
  frame.step /= shrink;
  frame.min_width /= shrink;
  frame.line_width = std::max(frame.line_width / shrink, 0.6);
  return frame;
}

/// An earlier generation of the same plant, small enough to draw at once.
System younger(const Job& job) {
  System system = job.system();
  set_generation(system, 0);
  job.growth().visit([&](std::uint32_t generation, const LogSize& size) {
    if (size.all_generations < kLogPreviewSymbols) system.iterations = generation;
  });
  return system;
}

}  // namespace

FrameDrawer::FrameDrawer(FrameListener& listener, std::unique_ptr<Easel> easel, bool with_previews)
    : listener_(listener),
      with_previews_(with_previews),
      easel_(std::move(easel)),
      last_duration_(kWorthAPreview),
      final_duration_(kWorthAQuickPicture) {}

bool FrameDrawer::is_cancelled() const {
  const std::optional<std::uint64_t> waiting = listener_.waiting_figure();
  return listener_.is_quitting() ||
         (waiting && Clock::now() >= cancellable_from_ && (!is_preparing_ || *waiting != figure_));
}

std::unique_ptr<Job> FrameDrawer::start(const System& system, const FrameRequest& request) {
  Options options = request.options;
  options.warn = [this](const std::string& message) {
    note_ = message;
    // A warning is shown at once, since a long wait may follow.
    listener_.report([&](RenderStatus& status) { status.note = message; });
  };
  options.poll = [this] {
    if (is_cancelled()) throw Stopped();
  };
  options.progress = [this](const Progress& progress) {
    if (Clock::now() < next_report_) return;
    next_report_ = Clock::now() + kBetweenReports;
    listener_.report([&](RenderStatus& status) { status.progress = progress; });
  };
  return std::make_unique<Job>(
      system, options, Answer::frames,
      Tuning{.timed = true, .device = [this] { return easel_->device(); }});
}

void FrameDrawer::note_landmarks(const FrameRequest& request) {
  if (!shown_ || !is_prepared_ || request.camera.zoom() <= kZoomedIn) return;
  Job& job = *shown_->job;
  const Overview& overview = job.overview();
  if (!request.camera.is_tied_to(overview)) return;
  cancellable_from_ = Clock::time_point::max();  // They would be needed for the next request too.
  left_ = {job.system(), overview,
           find_landmarks(job, request.camera.frame(job.system(), overview))};
}

void FrameDrawer::answer(const Hover& probe) {
  if (!shown_ || !finished_ || finished_->first != probe.serial) return;
  const Picked picked = pick(*shown_->job, finished_->second, {probe.pixel[0], probe.pixel[1]});
  listener_.report([&](RenderStatus& status) {
    status.probe = probe;
    status.picked = picked;
  });
}

void FrameDrawer::draw(FrameRequest request) {
  finished_.reset();
  if (request.figure != figure_) note_landmarks(request);
  cancellable_from_ = Clock::now() + kGrace;
  is_preparing_ = false;
  System system = *request.system;
  system.style = request.camera.with_eye(system.style);
  if (!shown_ || request.figure != figure_ || !shown_->job->restyle(system.style)) {
    shown_.reset();  // Two jobs at once would double the memory.
    figure_ = request.figure;
    is_prepared_ = false;
    final_duration_ = kWorthAQuickPicture;
    shown_ = {start(system, request)};
  }
  Job& job = *shown_->job;
  job.guard_picture();
  const bool had_preview = !is_prepared_ && job.plan().keeps_figure;
  if (!is_prepared_) prepare(request);
  Navigator& camera = request.camera;
  job.figure().aim(camera.angles(request.system->style));
  if (!camera.is_tied_to(job.overview())) {
    camera =
        left_ && camera.anchor() == left_->overview.box
            ? camera.tied_to(job, left_->landmarks, camera.frame(left_->system, left_->overview))
            : camera.tied_to(job);
  }

  const bool can_skip_detail = job.plan().has_graph || shown_->kept || job.plan().draws_solids();
  if (with_previews_ && can_skip_detail && last_duration_ >= kWorthAPreview &&
      !(had_preview && job.estimate().symbols > kLogPreviewSymbols)) {
    const double shrink = std::sqrt(std::chrono::duration<double>(last_duration_) / kPreviewTime);
    paint(*shown_, request, Quality::preview,
          static_cast<std::uint32_t>(std::clamp(shrink, kLeastShrink, kMostShrink)));
  }
  // Until these pictures are known to be quick, the next should have quicker ones before them.
  last_duration_ = std::max<Clock::duration>(last_duration_, kWorthAPreview);
  const bool refines = with_previews_ && final_duration_ >= kWorthAQuickPicture &&
                       (shown_->kept || job.plan().drawing == Drawing::scene_graph);
  if (refines) last_duration_ = paint(*shown_, request, Quality::quick);
  note_.clear();
  job.engine().clock().restart();
  final_duration_ = std::max<Clock::duration>(final_duration_, kWorthAQuickPicture);
  final_duration_ = paint(*shown_, request, Quality::final);
  if (!refines) last_duration_ = final_duration_;
  finish(request);
}

void FrameDrawer::prepare(const FrameRequest& request) {
  Job& job = *shown_->job;
  const bool is_slow = !job.plan().draws_any_depth() && job.estimate().symbols > kLogPreviewSymbols;
  if (with_previews_ && is_slow && request.camera.is_relative(*request.system))
    draw_younger(request);
  is_preparing_ = true;
  if (job.plan().keeps_figure && !shown_->kept) shown_->kept = std::make_unique<KeptFigure>(job);
  job.overview();
  is_preparing_ = false;
  is_prepared_ = true;
}

void FrameDrawer::draw_younger(const FrameRequest& request) {
  OpenFigure young{start(younger(*shown_->job), request)};
  paint(young, request, Quality::preview, static_cast<std::uint32_t>(kLeastShrink));
}

FrameDrawer::Clock::duration FrameDrawer::paint(OpenFigure& shown, const FrameRequest& request,
                                                Quality quality, std::uint32_t shrink) {
  const auto began = Clock::now();
  JobFigure& figure = shown.job->figure();
  const Overview& overview = figure.overview();
  Picture picture{{},
                  shrunk(request.camera.frame(*request.system, overview), shrink),
                  overview,
                  request.system,
                  request.serial,
                  quality == Quality::preview,
                  request.camera};
  picture.frame.is_draft = quality != Quality::final;
  if (picture.frame.is_draft) picture.frame.samples_across = 1;
  figure.aim(request.camera.angles(request.system->style));
  const Shot shot = compose_shot(*shown.job, picture.frame, Medium::pixels);
  shot.scene.guard_picture();
  const auto strokes = shown.kept && !shot.close_up && !shot.scene.picture_plan().draws_solids()
                           ? make_kept_strokes(shot.scene, *shown.kept, shot.frame)
                           : make_strokes(shot.scene, shot.frame,
                                          {picture.is_preview ? kPreviewStrokes : kFullStrokes});
  strokes ? paint_strokes(shown, shot, *strokes, picture) : paint_solid(shown, shot, picture);
  listener_.publish(std::move(picture));
  cancellable_from_ = Clock::now();
  return cancellable_from_ - began + easel_->delay(shot.frame);
}

void FrameDrawer::paint_solid(OpenFigure& shown, const Shot& shot, Picture& picture) {
  Scene& scene = shot.scene;
  const Frame& frame = shot.frame;
  SolidPainter painter(scene, frame,
                       shown.kept && !shot.close_up
                           ? make_kept_solids(scene, *shown.kept, frame)
                           : make_solid_source(scene, frame, picture.is_preview));
  picture.image = easel_->paint(shot, painter);
  if (!picture.is_preview && with_previews_ && picture.overview.is_3d && frame.zoom > kZoomedIn &&
      !is_beyond_doubles(*shown.job, picture.frame))
    picture.surface = painter.surface();
}

void FrameDrawer::paint_strokes(OpenFigure& shown, const Shot& shot, StrokeSource& source,
                                Picture& picture) {
  const bool fills_in = with_previews_ && !picture.is_preview && !shown.kept &&
                        !shot.scene.plan().has_level_of_detail();
  auto next_snapshot = Clock::now() + kBetweenSnapshots;
  picture.image = easel_->paint(shot, source, [&](const auto& snapshot) {
    if (is_cancelled()) throw Stopped();
    if (!fills_in || !snapshot || Clock::now() < next_snapshot) return;
    const auto before = Clock::now();
    listener_.publish({snapshot(), picture.frame, picture.overview, picture.system, picture.serial,
                       false, picture.camera});
    next_snapshot =
        Clock::now() + std::max<Clock::duration>(kBetweenSnapshots, 4 * (Clock::now() - before));
  });
}

void FrameDrawer::finish(const FrameRequest& request) {
  Job& job = *shown_->job;
  finished_ = {request.serial, request.camera.frame(*request.system, job.overview())};
  RenderStatus status;
  status.finished = request.serial;
  status.times = job.engine().clock().times();
  status.note = job.draws_nothing() ? "This word has no drawing symbol." : note_;
  status.backend =
      fmt::format("{}, {}", backend_name(job.backend()), easel_->route(job.engine().memory()));
  // Counting a huge stochastic word exactly would take as long as drawing it again.
  const LogSize& size = job.estimate();
  const bool is_exact =
      shown_->kept || size.symbols < (job.plan().counting == Counting::by_deriving ? 7.5 : 24);
  const bool has_word = job.options().population.is_one_plant() &&
                        (job.plan().turtle != TurtleRoute::tree || size.symbols < 5.5);
  status.symbols = is_exact && has_word ? job.for_text().word().counts().symbols.get_str()
                                        : "about " + approximately(size.symbols);
  status.segments =
      is_exact ? job.all_segments().get_str() : "about " + approximately(size.segments);
  listener_.report([&](RenderStatus& shared) { shared = status; });
}

}  // namespace lsys
