// What holds for lsys/device.hpp on any card. tests/virtual_gpu/results_test.cpp counts and orders.
#include <gmock/gmock.h>

#include <numeric>

#include "support/jobs.hpp"
#include "support/ruler.hpp"

namespace lsys::test {
namespace {

using DeviceArrays = OnEachBackend;
INSTANTIATE_TEST_SUITE_P(, DeviceArrays, testing::Values(Backend::cuda), name_of_backend);

TEST_P(DeviceArrays, HoldTheRowsAndOutliveTheCall) {
  for (const std::size_t rows : {0, 1000, 4096, 5000, 100'000}) {
    for (const Method method : {Method::automatic, Method::scan}) {
      const auto arrays = arrays_of(ruler(14), rows, {.method = method, .memory = 2 << 20});
      ASSERT_EQ(arrays.size(), rows == 0 ? 1 : (16384 + rows - 1) / rows);
      float next = 0;
      for (const RulerArray& array : arrays) {
        EXPECT_TRUE(array.count == rows || &array == &arrays.back());
        EXPECT_EQ(array.lines.get(), array.memory->address());
        expect_ruler(downloaded(*array.memory, array.count), next);
      }
      EXPECT_EQ(next, 16384);
    }
  }
}

TEST_P(DeviceArrays, OneThatIsKeptStaysWhileOthersComeAndGo) {
  const RulerArray kept = arrays_of(ruler(8), 0).at(0);
  System other = ruler(8);
  other.step = 3;
  for (int i = 0; i < 40; ++i) EXPECT_NE(arrays_of(other, 0).at(0).lines, kept.lines);
  float next = 0;
  expect_ruler(downloaded(*kept.memory, kept.count), next);
}

TEST_P(DeviceArrays, ACopyOutlivesItsOriginal) {
  std::shared_ptr<DeviceArray> copy;
  stream_device_segments<RulerLine>(ruler(10), [&](const RulerArray& array) {
    copy = array.memory->copy(array.stream);
    EXPECT_NE(copy->address(), array.memory->address());
  });
  float next = 0;
  expect_ruler(downloaded(*copy, 1024), next);
}

TEST_P(DeviceArrays, AnEmptyFigureIsOneEmptyArrayOrNoChunk) {
  const auto whole = arrays_of({.axiom = "+"}, 0);
  ASSERT_EQ(whole.size(), 1U);
  EXPECT_EQ(std::pair(whole[0].count, whole[0].lines.get()),
            std::pair(0UL, static_cast<RulerLine*>(nullptr)));
  EXPECT_TRUE(arrays_of({.axiom = "+"}, 10).empty());
}

TEST_P(DeviceArrays, ARangeStartsAtItsSegment) {
  const RulerArray array = arrays_of(ruler(60), 0, {.segments = {"5000", "5100"}}).at(0);
  float next = 5000;
  expect_ruler(downloaded(*array.memory, array.count), next);
  EXPECT_EQ(next, 5100);
}

LSYS_ON_EACH_BACKEND(HostArrays);

TEST_P(HostArrays, AreFilledInOrderThroughManyWindows) {
  for (const Method method : {Method::automatic, Method::scan}) {
    std::vector<RulerLine> lines(1 << 15);
    fill_segments<RulerLine>(ruler(15), [&](std::uint64_t /*count*/) { return lines.data(); },
                             {.backend = GetParam(), .method = method, .memory = 3 << 20});
    float next = 0;
    expect_ruler(lines, next);
  }
}

TEST_P(HostArrays, UploadsOfAnySizeArriveWhole) {
  Job job(ruler(0), {.backend = GetParam()});
  kernels::Memory& memory = job.engine().memory();
  std::vector<Buffer<std::uint64_t>> buffers;
  const std::vector<std::size_t> sizes{1, 500'000, 3, 1'300'001, 70'000, 524'288, 5};
  for (const std::size_t size : sizes) {
    std::vector<std::uint64_t> values(size);
    std::iota(values.begin(), values.end(), size);
    buffers.emplace_back(memory, values);
  }
  kernels::HostReader<std::uint64_t> reader(memory);
  for (const auto& buffer : buffers) {
    std::uint64_t next = buffer.size();
    EXPECT_TRUE(std::ranges::all_of(reader.read(buffer.span()),
                                    [&](std::uint64_t value) { return value == next++; }));
  }
}

}  // namespace
}  // namespace lsys::test
