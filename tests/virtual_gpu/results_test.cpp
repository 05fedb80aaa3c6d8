// lsys/device.hpp, as a program with CUDA code of its own would use it.
#include <gmock/gmock.h>

#include "lsys/device.hpp"
#include "virtual_gpu/device/device.hpp"

namespace lsys::vgpu {
namespace {

using Line = Segment<float>;
using Array = DeviceSegments<Line>;

/// Segment i goes from (i, 0) to (i + 1, 0).
System ruler(std::uint32_t doublings) {
  System system = parse_system("axiom: F\nheading: 0\nF -> FF", "ruler.lsys");
  system.iterations = doublings;
  return system;
}

std::vector<Array> arrays_of(const System& system, std::size_t rows, const Options& options = {}) {
  std::vector<Array> arrays;
  stream_device_segments<Line>(system, [&](const Array& array) { arrays.push_back(array); },
                               options, {.rows = rows});
  return arrays;
}

std::vector<Line> download(const Array& array, void* handle) {
  auto* const stream = static_cast<cudaStream_t>(handle);
  std::vector<Line> lines(array.count);
  cudaMemcpyAsync(lines.data(), array.lines.get(), array.count * sizeof(Line),
                  cudaMemcpyDeviceToHost, stream);
  cudaStreamSynchronize(stream);
  return lines;
}

void expect_ruler(const std::vector<Line>& lines, float& next) {
  for (const auto& [x0, y0, x1, y1] : lines) {
    ASSERT_EQ((std::array{x0, y0, x1, y1}), (std::array{next, 0.0F, next + 1, 0.0F}));
    ++next;
  }
}

TEST(DeviceResults, ArraysHoldTheRowsAndOutliveTheCall) {
  for (const std::size_t rows : {0, 1000, 4096, 5000, 100'000}) {
    for (const Method method : {Method::automatic, Method::scan}) {
      const auto arrays = arrays_of(ruler(14), rows, {.method = method, .memory = 2 << 20});
      ASSERT_EQ(arrays.size(), rows == 0 ? 1 : (16384 + rows - 1) / rows);
      float next = 0;
      for (const Array& array : arrays) {
        EXPECT_TRUE(array.count == rows || &array == &arrays.back());
        expect_ruler(download(array, array.stream), next);
      }
      EXPECT_EQ(next, 16384);
    }
  }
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

TEST(DeviceResults, AnEmptyFigureIsOneEmptyArrayOrNoChunk) {
  const auto whole = arrays_of({.axiom = "+"}, 0);
  ASSERT_EQ(whole.size(), 1U);
  EXPECT_EQ(std::pair(whole[0].count, whole[0].lines.get()),
            std::pair(0UL, static_cast<Line*>(nullptr)));
  EXPECT_TRUE(arrays_of({.axiom = "+"}, 10).empty());
}

TEST(DeviceResults, ARangeStartsAtItsSegment) {
  const Array array = arrays_of(ruler(60), 0, {.segments = {"5000", "5100"}}).at(0);
  float next = 5000;
  expect_ruler(download(array, array.stream), next);
  EXPECT_EQ(next, 5100);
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
