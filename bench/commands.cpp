// Whole runs of `lsys render`, for each kind of system in each format. The output goes nowhere.
#include <array>

#include "cases.hpp"
#include "lsys/settings.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

using Words = std::vector<std::string>;

struct Kind {
  std::string name;
  std::array<std::uint32_t, 2> iterations;  ///< About ten times apart in size.
  std::string system;
  std::vector<std::pair<std::string, std::string>> flags{};
};

void add_command(const std::string& work, const Kind& kind, std::uint32_t iterations,
                 const std::string& contender, Words words) {
  words.insert(words.begin(), {"lsys", "render", kind.system, "-n", std::to_string(iterations),
                               "-o", "/dev/null", "--quiet"});
  for (const auto& [flag, value] : kind.flags) words.insert(words.end(), {"--" + flag, value});
  add(work, {kind.name, iterations}, contender, [=](benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) run_process(state, words);
    Settings settings;
    for (const auto& [flag, value] : kind.flags) settings.set(flag, value);
    System system = settings.load(kind.system);
    settings.apply_to(system);
    system.iterations = iterations;
    count_items(state, Job(system, settings.options()).all_segments().get_ui());
  })->UseRealTime();
}

void add_command(const std::string& work, const Case& of, const std::string& contender,
                 const Words& words) {
  add_command(work, {of.name, {}, input_named(of.name)}, of.iterations, contender, words);
}

void add_matrix() {
  const std::vector<Kind> kinds{
      {"flat", {19, 22}, "dragon"},
      {"stochastic", {10, 12}, "stochastic_plant"},
      {"parametric", {16, 19}, "row_of_trees"},
      {"parametric_without_a_graph",
       {17, 20},
       "plant_01",
       {{"axiom", "A(1)"}, {"rule", "A(s) -> F(s)[+A(s*rand(0.6,0.8))][-A(s*rand(0.6,0.8))]"}}},
      {"contexts", {51, 61}, "hogeweg_hesper"},
      {"3D", {6, 7}, "hilbert_3d"},
      {"polygons", {10, 12}, "bush_3d"},
      {"tropism", {11, 13}, "ternary_tree"},
      {"homomorphism", {17, 20}, "wild_tree"}};
  for (const Kind& kind : kinds) {
    for (const std::string format : {"txt", "npy", "ply", "obj", "svg", "png", "glb"}) {
      for (const std::uint32_t iterations : kind.iterations)
        add_command("matrix", kind, iterations, format, {"--format", format});
    }
  }
}

void add_plants() {
  constexpr int kGenerations = 20;
  add("plants", {"sapling", kGenerations}, "recursive", [](benchmark::State& state) {
    const std::span<float> room = warm_segments<float>(std::size_t{21} << kGenerations);
    for ([[maybe_unused]] const auto iteration : state)
      grow_sapling_recursively(kGenerations, room);
    count_items(state, (std::size_t{2} << kGenerations) - 1);
  })->UseRealTime();
  for (const auto& [of, seeds] : {std::pair{Case{"sapling", kGenerations}, "0"},
                                  {{"sapling", 9}, "0:1999"},
                                  {{"sapling", 3}, "0:99999"},
                                  {{"oak", 22}, "0:99"},
                                  {{"forest", 50}, "0"},
                                  {{"fern", 60}, "0"},
                                  {{"spruce", 26}, "0"}}) {
    const Kind kind{of.name, {}, input_named(of.name), {{"seed", seeds}}};
    const char* const format = std::string_view(seeds) == "0" ? "npy" : "npz";
    for (const std::string threads : {"1", "2"})
      add_command("plants", kind, of.iterations, threads,
                  {"--precision", "single", "--format", format, "--threads", threads});
  }
  const Kind saplings{"sapling", {}, input_named("sapling"), {{"seed", "1:500"}}};
  const auto add_labels = [&](const std::string& contender, Words words) {
    words.insert(words.end(), {"--size", "128", "--format", "npz", "--threads", "1"});
    add_command("labels", saplings, 9, contender, words);
  };
  add_labels("alone", {"--arrays", "depth,organ"});
  add_labels("points", {"--arrays", "organs,points"});
  for (const std::string light : {"simple", "shadows"}) {
    for (const std::string samples : {"1", "9"})
      add_labels(light + samples,
                 {"--arrays", "color,depth,organ", "--lighting", light, "--samples", samples});
  }
}

}  // namespace

void add_command_benchmarks() {
  const Words npy{"--precision", "single", "--format", "npy"};
  const Words png{"--format", "png"};
  for (const Case& of : {Case{"branching_3", 9}, Case{"row_of_trees", 23},
                         Case{"stochastic_plant", 14}, Case{"bush_3d", 14},
                         Case{"hogeweg_hesper", 68}, Case{"honda_tree", 23}, Case{"sapling", 24}})
    add_command("kinds", of, "npy", npy);
  add_command("solid", {"honda_tree", 22}, "npy", {"--format", "npy"});
  add_command("solid", {"honda_tree", 22}, "png", png);
  add_command("solid", {"honda_tree", 10}, "png", png);
  for (const std::string width : {"10", "1000"})
    add_command("wide", {"bush", 5}, width, {"--format", "png", "--line-width", width});
  for (const Case& of : {Case{"dragon", 17}, Case{"dragon", 20}, Case{"bush", 6}, Case{"bush", 7}})
    add_command("plot", of, "svg", {"--plot", "--size", "A4", "--format", "svg"});
  add_command("exports", {"branching_3", 8}, "obj", {"--format", "obj"});
  for (const Case& of : {Case{"branching_3", 7}, Case{"bush_3d", 12}, Case{"wild_tree", 19}})
    add_command("exports", of, "glb", {"--format", "glb"});
  add_command("exports", {"stochastic_plant", 12}, "glb", {"--format", "glb"});
  add_command("exports", {"bush_3d", 13}, "ply", {"--format", "ply"});
  add_command("exports", {"branching_3", 8}, "joined", {"--format", "ply", "--joined"});
  add_command("exports", {"bush_3d", 12}, "svg", {"--format", "svg"});
  add_matrix();
  add_plants();
}

}  // namespace lsys::bench
