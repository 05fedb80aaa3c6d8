// Expansion and turtle into memory: whole, pass by pass, and beside the yardsticks.
// Each iteration of lsys starts from the System, so planning and building blocks are timed too.
#include "cases.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

StageTimes trace_into(std::span<Segment<float>> output, const System& system,
                      const Options& options) {
  Job job(system, options, {.timed = true});
  ArrayTarget<Segment<float>> target(job.engine(), output);
  job.trace(target);
  return job.engine().clock().times();
}

void add_lsys(const Case& of, const std::string& contender, const Options& options) {
  add("segments", of, contender, [=](benchmark::State& state) {
    const System system = of.system();
    const auto output = warm_segments(of.segments());
    for ([[maybe_unused]] const auto iteration : state) trace_into(output, system, options);
    count_items(state, output.size());
  })->UseRealTime();
}

void add_passes(const Case& of, const std::string& contender, const Options& options) {
  for (const Stage stage : {Stage::expand, Stage::match, Stage::scan, Stage::emit}) {
    const auto index = static_cast<std::size_t>(stage);
    add("pass_" + std::string(kStageNames[index]), of, contender,
        [=](benchmark::State& state) {
          const auto output = warm_segments(of.segments());
          for ([[maybe_unused]] const auto iteration : state) {
            state.SetIterationTime(trace_into(output, of.system(), options)[index]);
          }
          count_items(state, of.symbols());
        })
        ->UseManualTime()
        ->Iterations(3);
  }
}

void add_yardsticks(const Case& of) {
  // The yardsticks have their own random numbers, so their figure can be somewhat larger.
  const auto room = [of](std::size_t count) {
    return PlainSystem(of.system()).is_stochastic ? 2 * count : count;
  };
  add("segments", of, "textbook", [=](benchmark::State& state) {
    const PlainSystem system(of.system());
    const auto output = warm_segments(room(of.segments()));
    std::size_t count = 0;
    for ([[maybe_unused]] const auto iteration : state) {
      count = textbook_turtle(system, textbook_word(system), output.data());
    }
    count_items(state, count);
  })->UseRealTime();
  add("segments", of, "tuned_serial", [=](benchmark::State& state) {
    const PlainSystem system(of.system());
    const auto output = warm_segments(room(of.segments()) + 1);
    TunedSerial serial(system, room(of.symbols()));
    std::size_t count = 0;
    for ([[maybe_unused]] const auto iteration : state) {
      count = serial.walk(serial.expand(), output.data());
    }
    if (!system.is_stochastic && count != of.segments()) state.SkipWithError("a wrong figure");
    count_items(state, count);
  })->UseRealTime();
  add("segments", of, "store_limit", [=](benchmark::State& state) {
    const auto output = warm_segments(of.segments());
    for ([[maybe_unused]] const auto iteration : state) store_limit(std::as_writable_bytes(output));
    count_items(state, output.size());
  })->UseRealTime();
}

}  // namespace

void add_pipeline_benchmarks() {
  const Options by_blocks{.backend = Backend::cpu};
  const Options by_scan{.backend = Backend::cpu, .method = Method::scan};
  for (const Case& of :
       {Case{"branching_3", 9}, Case{"plant_01", 16}, Case{"dragon", 27}, Case{"koch_island", 8},
        Case{"hexagonal_gosper", 10}, Case{"stochastic_plant", 14}}) {
    add_lsys(of, "lsys", by_blocks);
    add_lsys(of, "lsys_scan", by_scan);
    add_yardsticks(of);
    if (!cuda_status().usable) continue;
    add_lsys(of, "cuda", {.backend = Backend::cuda});
    add_lsys(of, "cuda_scan", {.backend = Backend::cuda, .method = Method::scan});
  }
  add_passes({"branching_3", 8}, "lsys_scan", by_scan);
  if (cuda_status().usable) {
    add_passes({"branching_3", 8}, "cuda_scan", {.backend = Backend::cuda, .method = Method::scan});
  }
}

}  // namespace lsys::bench
