// Whole programs, with their files.
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fcntl.h>
#include <filesystem>
#include <vector>

#include "cases.hpp"
#include "lsys/render.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

namespace fs = std::filesystem;

constexpr int kBatchJobs = 1000;

/// Each iteration writes into a folder that starts empty.
void add_writing(const std::string& work, const Case& of, const std::string& contender,
                 const std::function<void(benchmark::State&, const std::string& folder)>& write) {
  add(work, of, contender, [=](benchmark::State& state) {
    const fs::path folder = fs::temp_directory_path() / ("lsys-bench-" + std::to_string(getpid()));
    for ([[maybe_unused]] const auto iteration : state) {
      fs::create_directory(folder);
      write(state, folder);
      state.PauseTiming();
      fs::remove_all(folder);
      state.ResumeTiming();
    }
  })->UseRealTime();
}

}  // namespace

void run_process(benchmark::State& state, std::vector<std::string> words) {
  if (words[0] == "lsys") words[0] = fs::read_symlink("/proc/self/exe").replace_filename("lsys");
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  pid_t child = 0;
  int status = 0;
  rusage usage{};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  if (posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ) != 0 ||
      wait4(child, &status, 0, &usage) < 0 || status != 0) {
    state.SkipWithError("the process failed");
  }
  posix_spawn_file_actions_destroy(&actions);
  state.counters["peak_megabytes"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

void add_process_benchmarks() {
  const Case bush{"branching_3", 8};
  add_writing("files", bush, "lsys", [](auto& state, const std::string& folder) {
    run_process(state, {"lsys", "branching_3", folder + "/a", "-n", "8", "--quiet"});
  });
  add_writing("files", bush, "textbook", [=](auto& /*state*/, const std::string& folder) {
    textbook_files(PlainSystem(bush.system()), folder + "/a");
  });

  const Case small{"plant_01", 4};
  add_writing("start", small, "lsys", [](auto& state, const std::string& folder) {
    run_process(state, {"lsys", "plant_01", folder + "/a"});
  });
  add_writing("start", small, "nothing",
              [](auto& state, const std::string& /*folder*/) { run_process(state, {"true"}); });

  const Case plants{"stochastic_plant", 5};
  for (const std::string format : {"svg", "png"}) {
    add_writing("batch_" + format, plants, "batch", [=](auto& state, const std::string& folder) {
      run_process(state, {"lsys", "batch", plants.name, "--seed", "1:" + std::to_string(kBatchJobs),
                          "--format", format, "--out-dir", folder, "--quiet"});
    });
    add_writing("batch_" + format, plants, "drawing_alone",
                [=](auto& /*state*/, const std::string& folder) {
                  const System system = plants.system();
                  Workers(0).for_each(kBatchJobs, [&](std::size_t i) {
                    render(
                        system,
                        {.path = (fs::path(folder) / std::to_string(i)).replace_extension(format)},
                        {.seed = i + 1, .threads = 1});
                  });
                });
    add_writing("batch_" + format, plants, "renders", [=](auto& state, const std::string& folder) {
      for (int seed = 1; seed <= kBatchJobs; ++seed) {
        const std::string name = std::to_string(seed);
        run_process(state, {"lsys", "render", plants.name, "--seed", name, "-o",
                            (fs::path(folder) / name).replace_extension(format)});
      }
    });
  }

  for (const Case& of : {Case{"koch_island", 8}, Case{"koch_island", 9},
                         Case{"stochastic_plant", 14}, Case{"stochastic_plant", 16}}) {
    add("export", of, "lsys", [=](benchmark::State& state) {
      for ([[maybe_unused]] const auto iteration : state) {
        run_process(state, {"lsys", "render", of.name, "-n", std::to_string(of.iterations),
                            "--memory", "256M", "--format", "npy", "-o", "/dev/null", "--quiet"});
      }
      count_items(state, of.segments());
    })->UseRealTime();
  }
}

}  // namespace lsys::bench
