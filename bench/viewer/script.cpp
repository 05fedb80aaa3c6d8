// Plays a pan, a zoom and an angle sweep in the real viewer: in its window, or with no display
// in its viewport alone.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "readers/load.hpp"
#include "viewer/window/viewer.hpp"

namespace lsys {
namespace {

/// The window with its panel where one opens, and else a picture of the same size offscreen.
class Screen {
 public:
  explicit Screen(const System& system) {
    try {
      viewer_.emplace(system, Options{}, View{1280, 800});
    } catch (const Error&) {
      surface_ = open_offscreen_surface(kPicture.width, kPicture.height);
      offscreen_.emplace(*surface_, system, Options{}, kPicture);
    }
  }

  Viewport& viewport() { return viewer_ ? viewer_->viewport() : offscreen_.value(); }
  void step() { viewer_ ? viewer_->step() : viewport().step(); }
  void wait() { viewer_ ? viewer_->wait() : surface_->wait(); }

 private:
  static constexpr View kPicture{965, 800};

  std::optional<Viewer> viewer_;
  std::unique_ptr<Surface> surface_;
  std::optional<Viewport> offscreen_;
};

class Script {
 public:
  explicit Script(const System& system) : screen_(system) {
    step_until([&] { return viewport_.is_finished(); });
  }

  void pan() {
    for (int i = 0; i < 8; ++i) move({i < 4 ? 40.0 : -40.0, 10}, 1, kPivot);
  }

  /// In and out again, at the pixel of the figure that is nearest to the pivot.
  void zoom() {
    const std::array<double, 2> pivot = inked_pixel();
    for (int i = 0; i < 16; ++i) move({0, 0}, i < 8 ? 1.5 : 1 / 1.5, pivot);
  }

  // The old picture is no answer to these, so they wait for a new one.
  void bend() {
    for (int i = 0; i < 12; ++i)
      time([&] { viewport_.open_system().add_degrees(i < 4 ? 1 : -1); },
           [&] { return viewport_.shows_latest(); });
  }

  void orbit() {
    for (int i = 0; i < 8; ++i)
      time([&] { viewport_.orbit({12, 2}); }, [&] { return viewport_.shows_latest(); });
  }

  void report(benchmark::State& state) {
    for (const auto& [name, times] :
         {std::pair{"response", &responses_}, {"full", &fulls_}, {"finished", &finishes_}}) {
      std::sort(times->begin(), times->end());
      state.counters[std::string(name) + "_median_ms"] = (*times)[times->size() / 2];
      state.counters[std::string(name) + "_worst_ms"] = times->back();
    }
  }

 private:
  static constexpr std::array<double, 2> kPivot{520, 330};

  std::array<double, 2> inked_pixel() const {
    const Picture& picture = *viewport_.presenter().full();
    std::vector<Color> pixels(std::size_t{picture.frame.width} * picture.frame.height);
    glBindTexture(GL_TEXTURE_2D, texture_of(picture));
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    std::array<double, 2> nearest{0, 0};
    const auto distance = [](std::array<double, 2> pixel) {
      return std::hypot(pixel[0] - kPivot[0], pixel[1] - kPivot[1]);
    };
    for (std::uint32_t y = 0; y < picture.frame.height; ++y) {
      for (std::uint32_t x = 0; x < picture.frame.width; ++x) {
        if (pixels[std::size_t{y} * picture.frame.width + x].green < 100 &&
            distance({x + 0.5, y + 0.5}) < distance(nearest))
          nearest = {x + 0.5, y + 0.5};
      }
    }
    return nearest;
  }

  void move(std::array<double, 2> shift, double magnification, std::array<double, 2> pivot) {
    time([&] { viewport_.move_camera(shift, magnification, pivot); }, [] { return true; });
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
    if (!viewport_.shows_latest_in_full())
      step_until([&] { return viewport_.shows_latest_in_full(); });
    fulls_.push_back(elapsed());
    if (!viewport_.is_finished()) step_until([&] { return viewport_.is_finished(); });
    finishes_.push_back(elapsed());
  }

  void step_until(const std::function<bool()>& is_done) {
    for (screen_.step(); !is_done(); screen_.step()) screen_.wait();
    glFinish();
    if (viewport_.status().failure) std::rethrow_exception(viewport_.status().failure);
  }

  Screen screen_;
  Viewport& viewport_ = screen_.viewport();
  std::vector<double> responses_;
  std::vector<double> fulls_;
  std::vector<double> finishes_;
};

/// It is named INPUT/SYSTEM/N/lsys.
void add(const std::string& input, void (Script::*play)(), const std::string& name,
         std::uint32_t iterations) {
  const auto run = [=](benchmark::State& state) {
    System system = load_bundled_system(name);
    system.iterations = iterations;
    Script script(system);
    for ([[maybe_unused]] const auto iteration : state) (script.*play)();
    script.report(state);
  };
  const std::string title = input + '/' + name + '/' + std::to_string(iterations) + "/lsys";
  benchmark::RegisterBenchmark(title.c_str(), run)->Iterations(1)->Unit(benchmark::kSecond);
}

}  // namespace
}  // namespace lsys

int main(int argc, char** argv) {
  using lsys::add;
  using lsys::Script;
  add("zoom", &Script::zoom, "dragon", 60);
  add("pan", &Script::pan, "dragon", 60);
  add("angle", &Script::bend, "dragon", 60);
  add("zoom", &Script::zoom, "stochastic_plant", 14);
  add("zoom", &Script::zoom, "row_of_trees", 60);
  add("zoom", &Script::zoom, "hogeweg_hesper", 66);
  add("orbit", &Script::orbit, "bush_3d", 12);
  add("orbit", &Script::orbit, "bush_3d", 30);
  add("orbit", &Script::orbit, "honda_tree", 20);
  add("orbit", &Script::orbit, "honda_tree", 40);
  add("orbit", &Script::orbit, "wild_tree", 30);
  add("orbit", &Script::orbit, "hilbert_3d", 20);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
