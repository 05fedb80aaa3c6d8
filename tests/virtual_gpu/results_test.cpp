// lsys/device.hpp, as a program with CUDA code of its own would use it.
#include <gmock/gmock.h>

#include <thread>

#include "backends/engine.hpp"
#include "backends/workers.hpp"
#include "lsys/render.hpp"
#include "support/ruler.hpp"
#include "virtual_gpu/device/device.hpp"

namespace lsys::vgpu {
namespace {

using Line = test::RulerLine;
using Array = test::RulerArray;
using test::arrays_of;
using test::expect_ruler;
using test::ruler;

std::vector<Line> download(const Array& array, void* handle) {
  auto* const stream = static_cast<cudaStream_t>(handle);
  std::vector<Line> lines(array.count);
  cudaMemcpyAsync(lines.data(), array.lines.get(), array.count * sizeof(Line),
                  cudaMemcpyDeviceToHost, stream);
  cudaStreamSynchronize(stream);
  return lines;
}

TEST(DeviceResults, NoSegmentCrossesTheBus) {
  const std::uint64_t before = current_report().downloaded_bytes;
  EXPECT_EQ(arrays_of(ruler(16), 0, {.method = Method::scan}).at(0).count, 65536U);
  EXPECT_LT(current_report().downloaded_bytes - before, 1000U);
}

TEST(DeviceResults, AnotherStreamWaitsForTheArrayAndTheHostDoesNot) {
  cudaStream_t own = nullptr;
  cudaStreamCreateWithFlags(&own, cudaStreamNonBlocking);
  const auto read = [&](bool orders) {
    stream_device_segments<Line>(ruler(10), [&](const Array& array) {
      const std::uint64_t waits = current_report().waits;
      if (orders) array.order_before(own);
      EXPECT_EQ(current_report().waits, waits);
      float next = 0;
      const std::vector<Line> lines = download(array, own);
      if (orders) expect_ruler(lines, next);
    });
  };
  read(true);
  EXPECT_DEATH(read(false), "neither waits for the other");
}

TEST(DeviceResults, AnArrayIsFreedOnlyAfterTheWorkThatReadsIt) {
  std::vector<Line> lines(1024);
  {
    const Array array = arrays_of(ruler(10), 0).at(0);
    array.order_before(cudaStreamLegacy);
    cudaMemcpyAsync(lines.data(), array.lines.get(), 1024 * sizeof(Line), cudaMemcpyDeviceToHost,
                    cudaStreamLegacy);
  }
  cudaStreamSynchronize(cudaStreamLegacy);
  float next = 0;
  expect_ruler(lines, next);
}

TEST(DeviceResults, MemoryGoesBackToTheDriver) {
  constexpr std::uint64_t kKept = 32 << 20;
  std::uint64_t during = 0;
  stream_device_segments<Line>(
      ruler(20), [&](const Array& /*array*/) { during = current_report().held_bytes; },
      {.method = Method::scan});
  EXPECT_GT(during, kKept + (16 << 20));
  EXPECT_LE(current_report().held_bytes, kKept);
}

TEST(DeviceResults, ChunksComeFromAPoolAndShareTheirWaits) {
  const auto cost_of = [](std::uint32_t doublings) {
    const Report before = current_report();
    stream_device_segments<Line>(ruler(doublings), [](const Array& /*array*/) {}, {},
                                 {.rows = 256});
    return std::pair(current_report().allocations - before.allocations,
                     current_report().waits - before.waits);
  };
  cost_of(14);
  const auto [allocations, waits] = cost_of(16);  // 256 chunks.
  EXPECT_LE(allocations, 4U);
  EXPECT_LE(waits, 256 / 16 + 6U);
}

TEST(DeviceResults, ARetiredArrayMakesRoomForOneThatWouldNotFit) {
  const std::size_t card = std::size_t{8192} << 20;
  const Array most = arrays_of(ruler(1), (card - (40 << 20)) / sizeof(Line)).at(0);
  arrays_of(ruler(1), (30 << 20) / sizeof(Line));
  EXPECT_EQ(arrays_of(ruler(1), (30 << 20) / sizeof(Line)).size(), 1U);
}

TEST(CardMemory, MayOutgrowTheBudgetUpToMostOfWhatIsFree) {
  constexpr std::size_t kGiB = std::size_t{1} << 30;
  Workers workers(1);
  const auto fits = [&](std::size_t bytes, bool follows, bool is_strict = false) {
    const auto engine = make_cuda_engine(
        {.memory = kGiB, .workers = workers, .tuning = {}, .follows_free_memory = follows});
    Buffer<char> buffer(engine->memory());
    if (is_strict) return engine->memory().fits_budget([&] { buffer.resize(bytes); });
    try {
      return !buffer.resize(bytes).empty();
    } catch (const kernels::OverBudget&) {
      return false;
    }
  };
  EXPECT_TRUE(fits(kGiB, false));
  EXPECT_FALSE(fits(2 * kGiB, false));
  EXPECT_TRUE(fits(5 * kGiB, true));
  EXPECT_FALSE(fits(7 * kGiB, true));
  EXPECT_FALSE(fits(2 * kGiB, true, /*is_strict=*/true));
  const Array half_of_the_card = arrays_of(ruler(1), 4 * kGiB / sizeof(Line)).at(0);
  EXPECT_FALSE(fits(5 * kGiB, true));
}

TEST(HostResults, DownloadsOverlapWithTheNextWindow) {
  const Options options{.backend = Backend::cuda, .threads = 1, .memory = 4 << 20};
  std::vector<Line> lines(1 << 16);
  for (const auto& call : std::vector<std::function<void()>>{
           [&] {
             fill_segments<Line>(
                 ruler(16), [&](std::uint64_t /*count*/) { return lines.data(); }, options);
           },
           [&] {
             stream_segments<Line>(
                 ruler(16), [](auto /*chunk*/) {}, options);
           },
           [&] {
             render(ruler(16), {"/dev/null", "npy", Precision::float32}, options);
           }}) {
    const std::uint64_t before = current_report().overlapped_bytes;
    call();
    EXPECT_GE(current_report().overlapped_bytes - before,
              (65536 - 4096) * sizeof(Line));  // The last window has no next.
  }
}

/// Runs `work` in a process of its own that has two cards, and expects that it opens just the
/// second.
void on_second_card(const std::function<void()>& work) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  setenv("LSYS_GPU_COUNT", "2", 1);
  const auto run = [&] {
    work();
    std::exit(!testing::Test::HasFailure() && current_report().opened_devices == std::set{1} ? 0
                                                                                             : 1);
  };
  EXPECT_EXIT(run(), testing::ExitedWithCode(0), "");
  unsetenv("LSYS_GPU_COUNT");
}

TEST(DeviceResults, TheCallersDeviceStaysCurrentAndNoThreadOpensAnother) {
  on_second_card([] {
    std::vector<Array> arrays;
    for (const int own : {Device::kNone, 0}) {
      Device::current = own;
      stream_device_segments<Line>(ruler(12),
                                   [&](const Array& array) {
                                     EXPECT_EQ(Device::current, 1);
                                     arrays.push_back(array);
                                   },
                                   {}, {.device = 1, .rows = 100});
      arrays[0].memory->wait();
      EXPECT_EQ(Device::current, own);
    }
    std::thread([&] {
      arrays.back().order_before(cudaStreamLegacy);
      arrays.clear();
      EXPECT_EQ(Device::current, Device::kNone);
    }).join();
  });
}

TEST(DeviceResults, WhatCannotBeDoneIsAClearError) {
  const auto says = [](const char* text) {
    return testing::ThrowsMessage<std::exception>(testing::HasSubstr(text));
  };
  EXPECT_THAT([] { arrays_of(ruler(1), 0, {.backend = Backend::cpu}); }, says("back end 'cpu'"));
  EXPECT_THAT([] { arrays_of(ruler(33), 0); }, says("no room for an array"));
  EXPECT_THAT([] { arrays_of(ruler(1), SIZE_MAX); }, says("no room for an array"));
  EXPECT_THAT([] { arrays_of(parse_system("axiom: F(1)F(1e40)", "far.lsys"), 0); },
              says("too large for single precision"));
  EXPECT_THAT([] { stream_device_segments<Line>(ruler(1), {}, {}, {.device = 1}); },
              says("there is no GPU 1"));
}

}  // namespace
}  // namespace lsys::vgpu
