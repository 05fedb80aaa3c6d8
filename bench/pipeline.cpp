// Expansion and turtle into memory: whole, pass by pass, and beside the yardsticks.
// Each iteration of lsys starts from the System, so planning and building blocks are timed too.
#include <sys/mman.h>

#include "cases.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

template <class Line>
StageTimes trace_into(std::span<Line> output, const System& system, const Options& options) {
  Job job(system, options, Answer::output, {.timed = true});
  ArrayTarget<Line> target(job.engine(), output);
  job.trace(target);
  return job.engine().clock().times();
}

template <class Line = Segment<float>>
void add_lsys(const Case& of, const std::string& contender, const Options& options) {
  add("segments", of, contender, [=](benchmark::State& state) {
    const System system = of.system();
    const auto output = warm_segments<Line>(of.segments());
    for ([[maybe_unused]] const auto iteration : state) trace_into(output, system, options);
    count_items(state, output.size());
  })->UseRealTime();
}

/// Through the public API, into memory as NumPy asks for it.
void add_fresh(const Case& of) {
  add("fresh", of, "lsys",
      [=](benchmark::State& state) {
        const System system = of.system();
        for ([[maybe_unused]] const auto iteration : state) {
          void* memory = nullptr;
          std::size_t bytes = 0;
          fill_segments<Segment<float>>(system, [&](std::uint64_t count) {
            bytes = count * sizeof(Segment<float>);
            memory =
                mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
            madvise(memory, bytes, MADV_HUGEPAGE);
            return static_cast<Segment<float>*>(memory);
          });
          state.PauseTiming();
          munmap(memory, bytes);
          state.ResumeTiming();
        }
      })
      ->UseRealTime()
      ->Iterations(1);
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

void add_serial_yardsticks(const Case& of) {
  // The yardsticks have their own random numbers, so their figure can be somewhat larger.
  const auto room = [of](std::size_t count) {
    return PlainSystem(of.system()).is_stochastic ? 2 * count : count;
  };
  const auto add_tuned = [&](const std::string& name, TunedSerial::Drawing drawing) {
    add("segments", of, name, [=](benchmark::State& state) {
      const PlainSystem system(of.system());
      const auto output = warm_segments(room(of.segments()) + 1);
      TunedSerial serial(system, room(of.symbols()), drawing);
      std::size_t count = 0;
      for ([[maybe_unused]] const auto iteration : state) {
        count = serial.walk(serial.expand(), output.data());
      }
      if (!system.is_stochastic && count != of.segments()) state.SkipWithError("a wrong figure");
      count_items(state, count);
    })->UseRealTime();
  };
  add_tuned("tuned_serial", TunedSerial::Drawing::for_all);
  if (PlainSystem(of.system()).is_stochastic)
    add_tuned("tuned_serial_sparing", TunedSerial::Drawing::for_choices);
  add("segments", of, "textbook", [=](benchmark::State& state) {
    const PlainSystem system(of.system());
    const auto output = warm_segments(room(of.segments()));
    std::size_t count = 0;
    for ([[maybe_unused]] const auto iteration : state) {
      count = textbook_turtle(system, textbook_word(system), output.data());
    }
    count_items(state, count);
  })->UseRealTime();
}

void add_store_limit(const Case& of) {
  add("segments", of, "store_limit", [=](benchmark::State& state) {
    const auto output = warm_segments(of.segments());
    for ([[maybe_unused]] const auto iteration : state) store_limit(std::as_writable_bytes(output));
    count_items(state, output.size());
  })->UseRealTime();
}

void add_spelling(const Case& of) {
  const auto room = [of] {
    return warm_memory(std::llround(std::pow(10, Job(of.system(), {}).estimate().text_bytes)) + 64);
  };
  add("word", of, "lsys", [=](benchmark::State& state) {
    const std::span<std::byte> bytes = room();
    const TextSink sink{[](std::string_view /*text*/) {},
                        false,
                        {reinterpret_cast<char*>(bytes.data()), bytes.size()}};
    for ([[maybe_unused]] const auto iteration : state)
      Job(of.system(), {.backend = Backend::cpu}).word().spell({}, sink);
    count_items(state, bytes.size());
  })->UseRealTime();
  add("word", of, "store_limit", [=](benchmark::State& state) {
    const std::span<std::byte> bytes = room();
    for ([[maybe_unused]] const auto iteration : state) store_limit(bytes);
    count_items(state, bytes.size());
  })->UseRealTime();
}

/// `prepare(grammar, symbols, segments)` gives a function that makes the figure and counts its
/// segments.
template <class Prepare>
void add_serial(const Case& of, const Prepare& prepare) {
  add("segments", of, "tuned_serial", [=](benchmark::State& state) {
    const Grammar grammar(of.system());
    const std::size_t segments = of.segments();
    auto trace = prepare(grammar, of.symbols(), segments);
    for ([[maybe_unused]] const auto iteration : state) {
      if (trace() != segments) state.SkipWithError("a wrong figure");
    }
    count_items(state, segments);
  })->UseRealTime();
}

void add_language_benchmarks() {
  const Options roomy{.backend = Backend::cpu, .memory = kRoomyMemory};
  const Case contexts{"hogeweg_hesper", 75};
  add_lsys(contexts, "lsys", roomy);
  add_serial(contexts, [](const Grammar& grammar, std::size_t symbols, std::size_t segments) {
    const auto plain = std::make_shared<PlainSystem>(grammar.system);
    return [plain, expander = ContextSerial(grammar, symbols), turtle = TunedSerial(*plain, 0),
            output = warm_segments(segments + 1)]() mutable {
      return turtle.walk(expander.expand(), output.data());
    };
  });
  const Case parameters{"row_of_trees", 24};
  add_lsys(parameters, "lsys", roomy);
  add_store_limit(parameters);
  add_serial(parameters, [=](const Grammar& grammar, std::size_t symbols, std::size_t segments) {
    const Case before{parameters.name, parameters.iterations - 1};
    return [serial = ParametricSerial(grammar, symbols, before.symbols()),
            output = warm_segments(segments + 1)]() mutable { return serial.trace(output.data()); };
  });
  const Case solid{"hilbert_3d", 9};
  add_lsys<Segment3<float>>(solid, "lsys", roomy);
  add_serial(solid, [](const Grammar& grammar, std::size_t symbols, std::size_t segments) {
    const auto plain = std::make_shared<PlainSystem>(grammar.system);
    return [plain, expander = TunedSerial(*plain, symbols),
            output = warm_segments<Segment3<float>>(segments)]() mutable {
      return serial_turtle_3d(expander.expand(), plain->angle, output.data());
    };
  });
}

}  // namespace

void add_pipeline_benchmarks() {
  add_fresh({"branching_3", 9});
  const Options by_blocks{.backend = Backend::cpu};
  const Options by_scan{.backend = Backend::cpu, .method = Method::scan};
  for (const Case& of :
       {Case{"branching_3", 9}, Case{"plant_01", 16}, Case{"dragon", 27}, Case{"koch_island", 9},
        Case{"hexagonal_gosper", 10}, Case{"stochastic_plant", 14}}) {
    if (!PlainSystem(of.system()).is_stochastic) add_spelling(of);
    // Those that are compared run next to each other, since a machine's speed drifts.
    add_store_limit(of);
    add_lsys(of, "lsys", by_blocks);
    add_lsys(of, "lsys_scan", by_scan);
    add_serial_yardsticks(of);
    if (!cuda_status().usable) continue;
    add_lsys(of, "cuda", {.backend = Backend::cuda});
    add_lsys(of, "cuda_scan", {.backend = Backend::cuda, .method = Method::scan});
  }
  add_language_benchmarks();
  add_passes({"branching_3", 8}, "lsys_scan", by_scan);
  add_passes({"branching_3", 8}, "one_thread",
             {.backend = Backend::cpu, .method = Method::scan, .threads = 1});
  if (cuda_status().usable) {
    add_passes({"branching_3", 8}, "cuda_scan", {.backend = Backend::cuda, .method = Method::scan});
  }
}

}  // namespace lsys::bench
