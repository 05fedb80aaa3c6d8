#include "diagnostics/calibrate.hpp"

#include <algorithm>
#include <map>

#include "diagnostics/timing.hpp"
#include "export/format.hpp"
#include "export/in_space.hpp"
#include "job/job.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

constexpr double kLongestRace = 0.5;
constexpr double kLogFirstRace = 4;
constexpr double kLogLastRace = 11;
constexpr std::uint32_t kMostGenerations = 200;

/// A sample job for one JobKind. Workload must count it as of that kind.
struct Runner {
  const char* system;
  Method method;
  double log_between_races = 0.45;
};

Runner runner_of(JobKind kind) {
  static const std::map<JobKind, Runner> kRunners{
      {JobKind::word, {"stochastic_plant", Method::automatic}},
      {JobKind::contexts, {"hogeweg_hesper", Method::automatic}},
      {JobKind::parameters, {"row_of_trees", Method::scan}},
      {JobKind::plane, {"stochastic_plant", Method::automatic}},
      {JobKind::space, {"hilbert_3d", Method::scan}},
      {JobKind::steered, {"honda_tree", Method::automatic}},
      {JobKind::blocks, {"dragon", Method::automatic}},
      {JobKind::deep_picture, {"plant_01", Method::automatic}},
      {JobKind::deep_solid, {"honda_tree", Method::automatic, 2}}};
  return kRunners.at(kind);
}

Answer answer_for(JobKind kind) { return kind == JobKind::word ? Answer::word : Answer::output; }

void run_to_nowhere(JobKind kind, const System& system, const Options& options) {
  Job job(system, options, answer_for(kind));
  if (kind == JobKind::word) return job.word().spell({}, {[](std::string_view /*text*/) {}});
  if (!is_deep(kind))
    return stream_in_space<float>(job, kAllSegments, [](const auto& /*chunk*/) {});
  OutputFile nowhere("/dev/null", {});
  kPngFormat.write(job, {}, nowhere);
}

Race run_race(JobKind kind, const System& system, Options options, unsigned runs) {
  const auto least_seconds = [&](Backend backend) {
    options.backend = backend;
    double least = HUGE_VAL;
    for (unsigned run = 0; run < runs; ++run)
      least = std::min(least, seconds_of([&] { run_to_nowhere(kind, system, options); }));
    return least;
  };
  return {0, least_seconds(Backend::cpu), least_seconds(Backend::cuda)};
}

}  // namespace

std::vector<Race> run_races(JobKind kind, const Options& options, unsigned runs) {
  const Runner runner = runner_of(kind);
  System system = load_bundled_system(runner.system);
  const Options racing{.method = runner.method,
                       .threads = options.threads,
                       .memory = options.memory,
                       .poll = options.poll};
  std::vector<Race> races;
  double log_next = kLogFirstRace;
  for (system.iterations = 1; system.iterations < kMostGenerations && log_next < kLogLastRace;
       ++system.iterations) {
    try {
      Job job(system, racing, answer_for(kind));
      if (is_deep(kind)) job.expect_picture();
      const Workload work = job.workload();
      if (work.kind != kind || work.log_symbols < log_next) continue;
      log_next = work.log_symbols + runner.log_between_races;
      races.push_back(run_race(kind, system, racing, runs));
      races.back().symbols = std::pow(10, work.log_symbols);
    } catch (const InputError&) {
      if (races.empty()) throw;
      break;  // A quick machine reaches sizes that the guard or --memory refuses.
    }
    if (std::max(races.back().cpu_seconds, races.back().gpu_seconds) > kLongestRace) break;
  }
  return races;
}

BreakEven break_even(std::span<const Race> races, double start_seconds, bool by_size) {
  const auto wins_from = [&](double handicap) {
    double symbols = HUGE_VAL;
    for (auto race = races.rbegin();
         race != races.rend() && race->gpu_seconds + handicap < race->cpu_seconds; ++race)
      symbols = race->symbols;
    return symbols;
  };
  BreakEven sizes{wins_from(start_seconds), wins_from(0)};
  if (by_size && std::isfinite(sizes.running) && !std::isfinite(sizes.with_start)) {
    const Race& last = races.back();
    sizes.with_start = last.symbols * start_seconds / (last.cpu_seconds - last.gpu_seconds);
  }
  return sizes;
}

}  // namespace lsys
