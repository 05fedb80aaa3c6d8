#include "card/aims.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "diagnostics/whole_way.hpp"
#include "film/child_process.hpp"
#include "job/job.hpp"
#include "readers/load.hpp"
#include "viewer/viewport.hpp"
#include "viewer/window/window.hpp"

namespace lsys::card {
namespace {

using Kind = Aim::Kind;

unsigned runs() { return is_virtual() ? 1 : 3; }

// As modellers write them: it has parameters and random numbers, and so no cached blocks.
constexpr std::string_view kRandomTree =
    "name: random_tree\naxiom: A(1)\n"
    "A(s) -> F(s*rand(0.8,1.2))[+(rand(20,40))A(s*0.7)]/(137.5)[&(rand(20,40))A(s*0.8)]";

/// A system and its n: on a card, and on the virtual GPU.
struct Subject {
  std::string_view name;
  std::uint32_t on_card;
  std::uint32_t on_virtual;

  std::uint32_t iterations() const { return is_virtual() ? on_virtual : on_card; }

  System system() const {
    System system =
        name == "random_tree" ? parse_system(kRandomTree) : load_bundled_system(std::string(name));
    system.iterations = iterations();
    return system;
  }

  std::string title() const { return fmt::format("{} n={}", name, iterations()); }
};

Measurement measure(decltype(time_on_card) way, const Subject& subject, const Options& options) {
  Measurement found{
      0, Job(subject.system(), {.population = options.population}).all_segments().get_ui()};
  way(subject.system(), options, Precision::float32, runs(), found);
  return found;
}

double median_of(const std::optional<StageFigures>& figures) {
  return figures.value().seconds.median;
}

double seconds_of_command(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(),
                   std::filesystem::read_symlink("/proc/self/exe").replace_filename("lsys"));
  std::vector<double> seconds;
  for (unsigned run = 0; run < runs(); ++run) {
    seconds.push_back(seconds_of([&] {
      if (const auto failure = ChildProcess(arguments, {}).finish())
        throw Error("lsys " + *failure);
    }));
  }
  return Timing::of(seconds).median;
}

/// The median time from a move to its final picture, with no preview before it.
double seconds_of_frame(Surface& surface, const Subject& subject, Backend backend,
                        const View& view) {
  constexpr std::size_t kMostFrames = 15;
  constexpr double kMostSeconds = 4;
  Viewport viewport(surface, subject.system(), {.backend = backend}, view, /*with_previews=*/false);
  const bool is_3d = viewport.finish().overview.is_3d;
  std::vector<double> seconds;
  for (double spent = 0;
       spent < kMostSeconds && seconds.size() < (is_virtual() ? 1 : kMostFrames);) {
    spent += seconds.emplace_back(seconds_of([&] {
      is_3d ? viewport.orbit({12, 2})
            : viewport.move_camera({3, 1}, 1.05, {view.width / 2.0, view.height / 2.0});
      viewport.finish();
      glFinish();
    }));
  }
  return Timing::of(seconds).median;
}

}  // namespace

bool is_virtual() { return cuda_status().description.starts_with("lsys virtual"); }

void time_segments(const AimSink& sink) {
  const Options cuda{.backend = Backend::cuda};
  for (const Subject& subject : {Subject{"dragon", 32, 14}, {"branching_3", 10, 4}}) {
    const Measurement found = measure(time_on_card, subject, cuda);
    sink({"on the card, cached blocks", subject.title(), median_of(found.on_card),
          "a plain storing kernel", median_of(found.card_limit), Kind::least_speed, 0.6});
  }
  const auto against_cpu = [&](const char* work, const Subject& subject, Options options) {
    const double on_card = median_of(measure(time_on_card, subject, options).on_card);
    options = {.backend = Backend::cpu, .method = options.method, .population = options.population};
    sink({work, subject.title(), on_card, "all cores",
          measure(time_to_host, subject, options).total.seconds.median, Kind::least_speed, 10});
  };
  const Subject plant{"branching_3", 9, 4};
  against_cpu("on the card, --method scan", plant,
              {.backend = Backend::cuda, .method = Method::scan});
  against_cpu("the same with --memory 8G", plant,
              {.backend = Backend::cuda, .method = Method::scan, .memory = std::size_t{8} << 30});
  against_cpu("on the card, a random plant", {"stochastic_plant", 14, 5}, cuda);
  against_cpu("on the card, a random plant", {"random_tree", 24, 8}, cuda);
  against_cpu("on the card, a population", {"random_tree", 10, 4},
              {.backend = Backend::cuda, .population = {is_virtual() ? 20U : 20'000U}});

  const Subject curve{"dragon", 28, 14};
  const Measurement found = measure(time_to_host, curve, cuda);
  sink({"to the host", curve.title(), found.total.seconds.median, "a pinned copy",
        median_of(found.pinned_copy), Kind::least_speed, 0.8});
}

void time_auto(const AimSink& sink) {
  // The built-in rule leaves the first two to the CPU, and gives the others to the GPU.
  for (const auto& [subject, format, method] :
       {std::tuple{Subject{"dragon", 26, 10}, "npy", "auto"},
        {{"bush_3d", 30, 3}, "png", "auto"},
        {{"stochastic_plant", 15, 5}, "npy", "auto"},
        {{"branching_3", 10, 4}, "png", "scan"}}) {
    const auto seconds_by = [&, subject = subject, format = format,
                             method = method](const char* backend) {
      return seconds_of_command({"render", std::string(subject.name), "-n",
                                 std::to_string(subject.iterations()), "--method", method,
                                 "--precision", "single", "--format", format, "-o", "/dev/null",
                                 "--backend", backend});
    };
    sink({fmt::format("a whole command under auto, .{}", format), subject.title(),
          seconds_by("auto"), "--backend cpu", seconds_by("cpu"), Kind::most_time, 1.1});
  }
}

void time_frames(const AimSink& sink) {
  const View view = is_virtual() ? View{24, 16} : View{1920, 1080};
  const std::unique_ptr<Surface> surface =
      open_unseen_surface(static_cast<int>(view.width), static_cast<int>(view.height));
  for (const auto& [work, subject] : {std::pair{"a deep frame, flat", Subject{"dragon", 60, 60}},
                                      {"a deep frame, lit", {"bush_3d", 30, 30}},
                                      {"a deep frame, lit", {"honda_tree", 40, 20}}}) {
    sink({work, subject.title(), seconds_of_frame(*surface, subject, Backend::cuda, view),
          "all cores", seconds_of_frame(*surface, subject, Backend::cpu, view),
          Kind::most_milliseconds, 16});
  }
}

}  // namespace lsys::card
