#include "film/film.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <condition_variable>
#include <future>

#include "batch/manifest.hpp"
#include "export/digest.hpp"
#include "export/format.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "job/outputs.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

// A frame that is drawn from a graph, or has at most this many symbols, takes about this memory.
constexpr double kLogSymbolsOfASmallFrame = 7;
constexpr double kBytesOfASmallFrame = 96 << 20;
constexpr double kBytesPerPixel = 24;
constexpr double kFastestGif = 50;  // Browsers stretch a frame of under 20 ms to 100.

std::string extension_of(const Output& output) {
  const std::string name =
      ascii_lower(output.format.empty() ? std::filesystem::path(output.path).extension().string()
                                        : output.format);
  return name.substr(name.starts_with('.') ? 1 : 0);
}

std::optional<Container> container_of(const Output& output) {
  const std::string name = extension_of(output);
  if (name == "mp4") return Container::mp4;
  if (name == "webm") return Container::webm;
  return name == "gif" ? std::optional(Container::gif) : std::nullopt;
}

System suited_to(std::optional<Container> container, System system) {
  // H.264 has no transparency.
  if (container == Container::mp4 && system.style.background.value_or(Color{}).alpha == 0)
    system.style.background.reset();
  return system;
}

Range first_share(const mpz_class& segments, double share) {
  return {"0", mpz_class(mpq_class(share) * segments + mpq_class(1, 2)).get_str()};
}

}  // namespace

/// One thread's job. It serves all that thread's frames while only the view changes.
class Film::Lane {
 public:
  Lane(Film& film, Options options) : film_(film), options_(std::move(options)) {
    options_.progress = {};
    options_.warn = [&film](const std::string& message) { film.warn_once(message); };
  }

  Job& job_at(std::size_t frame) {
    const System system = film_.timeline_.system_at(frame);
    Style style = system.style;
    if (job_) style.camera = job_->system().style.camera;
    if (film_.has_lost_gpu_ && std::exchange(options_.backend, Backend::cpu) != Backend::cpu)
      job_.reset();
    if (!job_ || film_.timeline_.changes_figure() || !job_->restyle(style))
      job_.emplace(system, options_, Answer::output, film_.tuning_);
    Job& job = job_.value();
    job.figure().aim(system.style.camera.value_or(kDefaultCamera));
    if (const std::optional<double> share = film_.timeline_.revealed_at(frame))
      job.select(*share < 1 ? first_share(job.range_length(), *share) : Range{});
    return job;
  }

  /// Runs `work(job, view)`, and again on the CPU if the GPU fails.
  void draw(std::size_t frame, const std::function<void(Job&, const View&)>& work) {
    with_recovery(options_, [&, first = options_.backend](const Options& attempt) {
      if (attempt.backend != first) film_.has_lost_gpu_ = true;
      Job& job = job_at(frame);
      work(job, film_.view_.value().of(job));
    });
  }

  std::vector<std::uint8_t> pixels;  ///< Of its last frame, for a film.

 private:
  Film& film_;
  Options options_;
  std::optional<Job> job_;
};

Film::Film(System system, Animation animation, Output output, Options options, Tuning tuning)
    : animation_(std::move(animation)),
      output_(std::move(output)),
      options_(std::move(options)),
      tuning_(std::move(tuning)),
      container_(container_of(output_)),
      timeline_(suited_to(container_, std::move(system)), animation_) {
  const std::string extension = extension_of(output_);
  if (extension == "png" || extension == "svg") names_ = FrameNames::of(output_.path);
  if (!container_ && !names_) {
    throw InputError(
        fmt::format("{} is no film and no row of frames; end it in .mp4, .webm or .gif, or number "
                    ".png or .svg files, as in frames/%04d.png",
                    in_quotes(output_.path)));
  }
  if (!(animation_.fps >= 0.01 && animation_.fps <= 1000))
    throw InputError("--fps must be from 0.01 to 1000");
  if (container_ == Container::gif && animation_.fps > kFastestGif)
    throw InputError(
        fmt::format("a GIF plays at most {} frames a second; lower --fps, or write .mp4 or .webm",
                    kFastestGif));
  if (container_ && animation_.skips_existing)
    throw InputError("--skip-existing is for numbered frames, such as frames/%04d.png");
  output_.format = container_ ? "png" : extension;
  check_variations({&output_, 1});

  Lane lane(*this, options_);
  for (const std::size_t frame : {timeline_.frames() - 1, std::size_t{0}}) {
    Job& job = lane.job_at(frame);
    format_of(output_).check(job, output_, {});
    has_small_frames_ &=
        job.picture_plan().draws_any_depth() || job.estimate().symbols <= kLogSymbolsOfASmallFrame;
  }
}

void Film::warn_once(const std::string& message) {
  std::string kind = message;
  std::erase_if(kind, [](unsigned char byte) { return std::isalpha(byte) == 0; });
  const std::lock_guard lock(warning_);
  if (warned_.insert(kind).second && options_.warn) options_.warn(message);
}

void Film::run(const std::vector<std::size_t>& frames, std::string_view activity, const Work& work,
               const Work& then) {
  const unsigned cores = Workers(options_.threads).count();
  const double bytes =
      kBytesOfASmallFrame + kBytesPerPixel * view_.value().width() * view_.value().height();
  const auto fitting = static_cast<std::size_t>(static_cast<double>(options_.memory) / bytes);
  const std::size_t lanes =
      has_small_frames_
          ? std::max<std::size_t>(std::min<std::size_t>({cores, fitting, frames.size()}), 1)
          : 1;

  std::atomic<std::size_t> next = 0;
  std::atomic<bool> has_failed = false;
  std::mutex mutex;
  std::condition_variable turned;
  std::size_t done = 0;
  std::exception_ptr failure;
  const auto serve = [&](bool is_callers_thread) {
    Options options = options_;
    options.threads = static_cast<unsigned>(std::max<std::size_t>(cores / lanes, 1));
    options.poll = [&, is_callers_thread] {
      if (has_failed) throw Stopped();
      if (is_callers_thread && options_.poll) options_.poll();
    };
    try {
      Lane lane(*this, options);
      for (std::size_t i = next++; i < frames.size(); i = next++) {
        options.poll();
        work(lane, frames[i]);
        std::unique_lock lock(mutex);
        turned.wait(lock, [&] { return !then || done == i || has_failed; });
        if (has_failed) return;
        if (then) then(lane, frames[i]);
        ++done;
        turned.notify_all();
        if (options_.progress)
          options_.progress(
              {activity, "frames", static_cast<double>(done), static_cast<double>(frames.size())});
      }
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!has_failed.exchange(true)) failure = std::current_exception();
      turned.notify_all();
    }
  };
  std::vector<std::future<void>> others;
  for (std::size_t lane = 1; lane < lanes; ++lane)
    others.push_back(std::async(std::launch::async, serve, false));
  serve(true);
  for (std::future<void>& other : others) other.get();
  if (failure) std::rethrow_exception(failure);
}

void Film::write_numbered(const std::vector<std::size_t>& frames) {
  const FrameNames& names = names_.value();
  Manifest manifest(names.folder, options_.warn);
  run(frames, "drawing", [&](Lane& lane, std::size_t frame) {
    const System system = timeline_.system_at(frame);
    // Any animation may replace the frames of another, as a still replaces a file.
    const Claim claim{names[frame], "animate", "animate", digest_of(system)};
    // A frame's view can depend on all the others.
    const std::string context =
        digest_of(timeline_.system_at(0)) + digest_of(timeline_.system_at(timeline_.frames() - 1)) +
        fmt::format(" {} {}", animation_.fixes_view, timeline_.revealed_at(frame).value_or(1));
    const PlannedFile planned{names[frame], digest_of(digest_of(output_, options_) + context)};
    if (animation_.skips_existing && manifest.is_up_to_date(claim, planned)) return;
    lane.draw(frame, [&](Job& job, const View& view) {
      Output output = output_;
      output.path = names.folder / planned.name;
      output.view = view;
      std::deque<OutputFile> files = draft_outputs(job, {&output, 1}, /*keeps_checksums=*/true);
      Record facts;
      facts.set("name", json_string(system.name)).set("frame", std::to_string(frame));
      if (manifest.add_outputs(claim, facts, {planned}, files, animation_.skips_existing) ==
          Manifest::Added::name_is_taken)
        throw Error("a batch has taken the name " + in_quotes(output.path));
    });
  });
}

void Film::encode(const std::vector<std::size_t>& frames, FilmEncoder& encoder) {
  const Work paint = [&](Lane& lane, std::size_t frame) {
    lane.draw(frame, [&](Job& job, const View& view) {
      fill_pixels(job, view, [&](ImageSize size) {
        lane.pixels.resize(std::size_t{size.width} * size.height * size.channels);
        return lane.pixels.data();
      });
    });
  };
  const Work add = [&](Lane& lane, std::size_t /*frame*/) { encoder.add(lane.pixels); };
  run(frames, "drawing", paint, add);
  encoder.finish();
}

void Film::write(std::size_t first, std::size_t count) {
  std::vector<std::size_t> frames;
  for (std::size_t frame = first; frame < timeline_.frames(); frame += count)
    frames.push_back(frame);
  const System system = timeline_.system_at(0);
  std::optional<OutputFile> file;
  if (container_) file.emplace(output_.path, inputs_of(system)).open_for_seeking();
  {
    Lane lane(*this, options_);
    view_.emplace(timeline_, output_.view, animation_.fixes_view,
                  [&](std::size_t frame) -> Job& { return lane.job_at(frame); });
  }
  if (!container_ || !file) return write_numbered(frames);
  FilmEncoder encoder({*container_, view_.value().width(), view_.value().height(), animation_.fps,
                       system.style.background.value_or(Color{255, 255, 255})},
                      *file);
  encode(frames, encoder);
  file->commit();
}

}  // namespace lsys
