// Running jobs in tests, on every back end.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "kernels/base/random.hpp"
#include "readers/load.hpp"

namespace lsys::test {

/// Where there is no device, it reports a skip for `cuda`, or with $LSYS_REQUIRE_GPU a failure.
class OnEachBackend : public testing::TestWithParam<Backend> {
 protected:
  void SetUp() override {
    if (GetParam() == Backend::cuda && !cuda_status().usable) {
      ASSERT_EQ(std::getenv("LSYS_REQUIRE_GPU"), nullptr) << cuda_status().description;
      GTEST_SKIP() << cuda_status().description;
    }
  }
};

/// The virtual GPU is hundreds of times slower than a real one, so it gets the smaller size.
template <class Size>
Size sized_for(Backend backend, Size full, Size smaller) {
  return backend == Backend::cuda && cuda_status().description.starts_with("lsys virtual") ? smaller
                                                                                           : full;
}

inline std::string name_of_backend(const testing::TestParamInfo<Backend>& info) {
  return info.param == Backend::cpu ? "cpu" : info.param == Backend::cuda ? "cuda" : "emulated";
}

#define LSYS_ON_EACH_BACKEND(Suite)                                                         \
  using Suite = lsys::test::OnEachBackend;                                                  \
  INSTANTIATE_TEST_SUITE_P(, Suite,                                                         \
                           testing::Values(Backend::cpu, Backend::emulated, Backend::cuda), \
                           lsys::test::name_of_backend)

/// Tiles, chunks and blocks so small that their boundaries fall everywhere, and shuffled work.
inline Tuning tiny_tuning(std::uint64_t seed) {
  const auto pick = [&](std::uint64_t salt, std::size_t most) {
    return 1 + kernels::mix(seed * 16 + salt) % most;
  };
  return {
      .sizes = kernels::TileSizes{pick(1, 5), pick(2, 60), pick(3, 9), pick(4, 40), pick(5, 900),
                                  pick(6, 300), 1 << 22, static_cast<std::uint32_t>(pick(8, 40)),
                                  static_cast<std::uint32_t>(pick(9, 6))},
      .shuffle = seed,
      .block_symbols = pick(7, 200)};
}

inline System bundled(const std::string& name, std::uint32_t iterations) {
  System system = load_bundled_system(name);
  system.iterations = iterations;
  return system;
}

inline std::string word_of(Job& job, const Range& range = {}) {
  std::string word;
  job.word().spell(range, {[&](std::string_view text) { word += text; }});
  return word;
}

inline std::string word_of(const System& system, const Options& options = {}) {
  Job job(system, options);
  return word_of(job);
}

template <class Real = double>
std::vector<Segment<Real>> segments_of(Job& job, std::vector<std::size_t>* depths = nullptr) {
  std::vector<Segment<Real>> lines;
  job.stream<Segment<Real>>({.with_attributes = depths != nullptr},
                            [&](const SegmentChunk<Segment<Real>>& chunk) {
                              lines.insert(lines.end(), chunk.lines.begin(), chunk.lines.end());
                              for (const kernels::Attributes& attributes : chunk.attributes)
                                depths->push_back(attributes.depth);
                            });
  return lines;
}

/// The message of the InputError that `work` throws.
template <class Work>
std::string refusal_of(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(no error)";
}

}  // namespace lsys::test
