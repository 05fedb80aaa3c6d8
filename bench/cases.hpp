// What the benchmarks share. A benchmark is named WORK/SYSTEM/N/CONTENDER.
#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "engine/job.hpp"

namespace lsys::bench {

struct Case {
  std::string name;
  std::uint32_t iterations;

  System system() const;
  std::size_t segments() const;
  std::size_t symbols() const;
};

using Body = std::function<void(benchmark::State&)>;

benchmark::internal::Benchmark* add(const std::string& work, const Case& of,
                                    const std::string& contender, const Body& body);

/// The same page-aligned memory for every contender, already touched.
std::span<std::byte> warm_memory(std::size_t bytes);

inline std::span<Segment<float>> warm_segments(std::size_t count) {
  return {reinterpret_cast<Segment<float>*>(warm_memory(count * sizeof(Segment<float>)).data()),
          count};
}

/// Has the report show a rate for `count` things per iteration.
void count_items(benchmark::State& state, std::size_t count);

void add_pipeline_benchmarks();
void add_picture_benchmarks();

}  // namespace lsys::bench
