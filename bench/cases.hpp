// What the benchmarks share. A benchmark is named WORK/SYSTEM/N/CONTENDER.
#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "geometry/targets.hpp"
#include "job/job.hpp"

namespace lsys::bench {

/// Enough to hold the whole word of the case with contexts.
inline constexpr std::size_t kRoomyMemory = std::size_t{8} << 30;

struct Case {
  std::string name;
  std::uint32_t iterations;

  System system() const;
  std::size_t segments() const;
  std::size_t symbols() const;
};

/// A file of bench/figures, or else a bundled system.
std::string input_named(const std::string& name);

using Body = std::function<void(benchmark::State&)>;

benchmark::internal::Benchmark* add(const std::string& work, const Case& of,
                                    const std::string& contender, const Body& body);

/// The same page-aligned memory for every contender, already touched.
std::span<std::byte> warm_memory(std::size_t bytes);

template <class Line = Segment<float>>
std::span<Line> warm_segments(std::size_t count) {
  return {reinterpret_cast<Line*>(warm_memory(count * sizeof(Line)).data()), count};
}

/// Has the report show a rate for `count` things per iteration.
void count_items(benchmark::State& state, std::size_t count);

/// Runs a program to its end, with its standard output thrown away. "lsys" is this build's.
void run_process(benchmark::State& state, std::vector<std::string> words);

void add_command_benchmarks();
void add_embree_benchmarks();
void add_deep_picture_benchmarks();
void add_pipeline_benchmarks();
void add_picture_benchmarks();
void add_process_benchmarks();

}  // namespace lsys::bench
