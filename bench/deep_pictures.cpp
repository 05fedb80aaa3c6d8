// Whole commands that draw a deep PNG: at chosen depths, at every depth, as frames, and beside a
// peer.
#include <cairo.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <memory>

#include "cases.hpp"

namespace lsys::bench {
namespace {

namespace fs = std::filesystem;

using Words = std::vector<std::string>;

void add_picture(const std::string& work, const Case& of, const std::string& contender = "lsys",
                 const Words& flags = {}) {
  Words words{"lsys",
              "render",
              input_named(of.name),
              "-n",
              std::to_string(of.iterations),
              "--variants",
              "64",
              "--size",
              "1024x1024",
              "--format",
              "png",
              "-o",
              "/dev/null",
              "--quiet"};
  words.insert(words.end(), flags.begin(), flags.end());
  add(work, of, contender, [=](benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) run_process(state, words);
  })->UseRealTime();
}

/// Numbered frames of a sweep, against a `lsys render` for each of them.
void add_film(const Case& of, const Words& flags, const std::string& swept,
              const std::function<std::string(double)>& value_at) {
  constexpr int kFrames = 24;
  const auto command = [=](const char* name, const std::string& value, const fs::path& output) {
    Words words{"lsys",
                name,
                of.name,
                "-n",
                std::to_string(of.iterations),
                swept + "=" + value,
                "--size",
                "1024x1024",
                "--quiet",
                "-o",
                output};
    words.insert(words.end(), flags.begin(), flags.end());
    return words;
  };
  const fs::path folder = fs::temp_directory_path() / ("lsys-bench-" + std::to_string(getpid()));
  add("film", of, "frames", [=](benchmark::State& state) {
    Words words = command("animate", value_at(0) + ":" + value_at(1), folder / "%d.png");
    words.insert(words.end(), {"--frames", std::to_string(kFrames)});
    for ([[maybe_unused]] const auto iteration : state) run_process(state, words);
    fs::remove_all(folder);
  })->UseRealTime();
  add("film", of, "stills", [=](benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) {
      for (int frame = 0; frame < kFrames; ++frame)
        run_process(state,
                    command("render", value_at(frame / (kFrames - 1.0)), folder / "still.png"));
    }
    fs::remove_all(folder);
  })->UseRealTime();
}

void add_film_benchmarks() {
  const auto up_to = [](int digits) {
    return [digits](double share) { return fmt::format("{}", std::pow(10, digits * share)); };
  };
  const auto around = [](double share) { return fmt::format("{},15", 360 * share); };
  add_film({"dragon", 200}, {"--at", "0"}, "--zoom", up_to(28));
  add_film({"plant_01", 100}, {"--at", "41%"}, "--zoom", up_to(28));
  add_film({"stochastic_plant", 10}, {}, "--zoom", up_to(2));
  add_film({"bush_3d", 8}, {}, "--camera", around);
  add_film({"cherry_tree", 18}, {}, "--camera", around);
}

/// Of a black figure on white, as a share of the square on its width. So the framing cancels out.
double ink_of(const std::string& png) {
  const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> image(
      cairo_image_surface_create_from_png(png.c_str()), cairo_surface_destroy);
  const unsigned char* row = cairo_image_surface_get_data(image.get());
  const int width = cairo_image_surface_get_width(image.get());
  int left = width;
  int right = 0;
  double ink = 0;
  for (int y = 0; y < cairo_image_surface_get_height(image.get()); ++y) {
    for (int x = 0; x < width; ++x) {
      const int darkness = 255 - row[4 * x + 1];
      if (darkness == 0) continue;
      ink += darkness / 255.0;
      left = std::min(left, x);
      right = std::max(right, x + 1);
    }
    row += cairo_image_surface_get_stride(image.get());
  }
  return ink / (right - left) / (right - left);
}

/// The name of the PNG follows `words`.
void add_feather(const std::string& contender, const Words& words) {
  add("peer", {"feather", 40}, contender, [=](benchmark::State& state) {
    const fs::path png =
        fs::temp_directory_path() / ("lsys-bench-" + std::to_string(getpid()) + ".png");
    Words command = words;
    command.push_back(png);
    for ([[maybe_unused]] const auto iteration : state) run_process(state, command);
    state.counters["ink"] = ink_of(png);
    fs::remove(png);
  })->UseRealTime();
}

}  // namespace

void add_deep_picture_benchmarks() {
  add_picture("depth", {"branching_3", 30});
  for (const Case& of : {Case{"row_of_trees", 60}, Case{"stochastic_plant", 30},
                         Case{"bush_3d", 30}, Case{"hilbert_3d", 20}, Case{"sunflower", 100'000}}) {
    add_picture("depth", {of.name, of.iterations / 2});
    add_picture("depth", of);
  }

  add_picture("depth", {"oak", 22}, "lsys", {"--variants", "0"});

  add_picture("zoom", {"dragon", 60}, "whole");
  add_picture("zoom", {"dragon", 2000}, "start", {"--at", "0", "--zoom", "1e298"});
  add_picture("zoom", {"dragon", 2000}, "inside", {"--at", "37%", "--zoom", "1e298"});
  add_picture("zoom", {"dragon", 2000}, "oblique",
              {"--at", "37%", "--zoom", "1e298", "--angle", "89.7"});
  add_picture("zoom", {"plant_01", 1000}, "inside", {"--at", "41%", "--zoom", "1e298"});
  add_picture("zoom", {"gasket", 1000}, "start", {"--center", "0,0", "--zoom", "1e298"});
  add_picture("zoom", {"hilbert_3d", 994}, "inside", {"--at", "37%", "--zoom", "1e298"});

  add_film_benchmarks();
  for (const Case& deepest :
       {Case{"tangle", 40}, Case{"thicket", 60}, Case{"snowflake", 10}, Case{"honda_tree", 40},
        Case{"willow", 60}, Case{"wild_tree", 40}, Case{"ternary_tree", 30}, Case{"bush_3d", 30}}) {
    for (std::uint32_t n = 1; n <= deepest.iterations; ++n) add_picture("sweep", {deepest.name, n});
  }

  add_feather("lsys", {"lsys", "render", input_named("feather"), "--size", "2048x2048", "--color",
                       "black", "--quiet", "-o"});
  add_feather("contextfree", {"cfdg", "-q", "-s", "2048", fs::path(LSYS_FIGURES) / "feather.cfdg"});
}

}  // namespace lsys::bench
