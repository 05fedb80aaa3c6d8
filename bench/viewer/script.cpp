// Plays a pan, a zoom and an angle sweep in the real viewer. It needs a display, such as Xvfb's.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "readers/load.hpp"
#include "viewer/viewer.hpp"

namespace lsys {
namespace {

class Script {
 public:
  explicit Script(const System& system) : viewer_(system, {}, {1280, 800}) {
    step_until([&] { return viewer_.is_finished(); });
  }

  void play() {
    constexpr std::array<double, 2> kPivot{520, 330};
    for (int i = 0; i < 8; ++i) move({i < 4 ? 40.0 : -40.0, 10}, 1, kPivot);
    for (int i = 0; i < 16; ++i) move({0, 0}, i < 8 ? 1.5 : 1 / 1.5, kPivot);
    for (int i = 0; i < 12; ++i) {
      // The old picture is no answer to a new angle, so this waits for a new one.
      time([&] { viewer_.open_system().add_degrees(i < 4 ? 1 : -1); },
           [&] { return viewer_.shows_latest(); });
    }
  }

  void report(benchmark::State& state) {
    for (const auto& [name, times] :
         {std::pair{"response", &responses_}, {"finished", &finishes_}}) {
      std::sort(times->begin(), times->end());
      state.counters[std::string(name) + "_median_ms"] = (*times)[times->size() / 2];
      state.counters[std::string(name) + "_worst_ms"] = times->back();
    }
  }

 private:
  void move(std::array<double, 2> shift, double magnification, std::array<double, 2> pivot) {
    time([&] { viewer_.move_camera(shift, magnification, pivot); }, [] { return true; });
  }

  void time(const std::function<void()>& input, const std::function<bool()>& has_responded) {
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
      return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
          .count();
    };
    input();
    step_until(has_responded);
    responses_.push_back(elapsed());
    if (!viewer_.is_finished()) step_until([&] { return viewer_.is_finished(); });
    finishes_.push_back(elapsed());
  }

  void step_until(const std::function<bool()>& is_done) {
    for (viewer_.step(); !is_done(); viewer_.step()) viewer_.wait();
    glFinish();
  }

  Viewer viewer_;
  std::vector<double> responses_;
  std::vector<double> finishes_;
};

void play_dragon(benchmark::State& state) {
  System system = load_bundled_system("dragon");
  system.iterations = static_cast<std::uint32_t>(state.range(0));
  Script script(system);
  for ([[maybe_unused]] const auto iteration : state) script.play();
  script.report(state);
}

BENCHMARK(play_dragon)
    ->Name("viewer/dragon")
    ->Arg(24)
    ->Arg(60)
    ->Iterations(2)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace lsys

BENCHMARK_MAIN();
