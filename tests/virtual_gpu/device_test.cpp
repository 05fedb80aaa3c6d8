#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "virtual_gpu/device/device.hpp"
#include "virtual_gpu/sample_kernels.hpp"

namespace lsys::vgpu {
namespace {

using Values = std::vector<std::int64_t>;

class VirtualGpu : public testing::Test {
 protected:
  VirtualGpu() {
    cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking);
    cudaStreamCreateWithFlags(&other_stream, cudaStreamNonBlocking);
  }

  void upload(const Values& values) {
    bytes = values.size() * sizeof values[0];
    cudaMalloc(&array, bytes);
    cudaMemcpyAsync(array, values.data(), bytes, cudaMemcpyHostToDevice, stream);
  }

  void launch(Sample sample, unsigned blocks = 1) {
    std::array<void*, 1> arguments{&array};
    ASSERT_EQ(cudaLaunchKernel(sample_kernel(sample), blocks, kSampleThreads, arguments.data(), 0,
                               stream),
              cudaSuccess);
  }

  Values download(cudaStream_t on) const {
    Values values(bytes / sizeof(std::int64_t));
    cudaMemcpyAsync(values.data(), array, bytes, cudaMemcpyDeviceToHost, on);
    cudaStreamSynchronize(on);
    return values;
  }

  Values run(Sample sample, const Values& values, unsigned blocks = 1) {
    upload(values);
    launch(sample, blocks);
    return download(stream);
  }

  static Values counting(std::size_t count) {
    Values values(count);
    std::iota(values.begin(), values.end(), 0);
    return values;
  }

  static Counters counters_of(const std::string& name) {
    for (const auto& [kernel, counters] : current_report().kernels) {
      if (kernel.ends_with(name)) return counters;
    }
    return {};
  }

  cudaStream_t stream = nullptr;
  cudaStream_t other_stream = nullptr;
  void* array = nullptr;
  std::size_t bytes = 0;
};

TEST_F(VirtualGpu, EachThreadRunsOnce) {
  EXPECT_EQ(run(Sample::count_threads, Values(960), 10), counting(960));
}

TEST_F(VirtualGpu, LanesPartInLoopsAndCalls) {
  const Values steps = run(Sample::collatz, counting(192), 2);
  EXPECT_THAT((Values{steps[1], steps[6], steps[27], steps[97], steps[171]}),
              testing::ElementsAre(0, 8, 111, 118, 124));
  EXPECT_GT(counters_of("collatz").longest_thread, 124 * 5U);
}

TEST_F(VirtualGpu, TheCriticalPathAddsUpTheLongestThreadOfEachLaunch) {
  const std::uint64_t before = counters_of("collatz").critical_path;
  run(Sample::collatz, counting(192), 2);
  const Counters first = counters_of("collatz");
  EXPECT_EQ(first.critical_path - before, first.longest_thread);
  run(Sample::collatz, Values(192, 1), 2);
  const Counters both = counters_of("collatz");
  EXPECT_EQ(both.longest_thread, first.longest_thread);
  EXPECT_THAT(both.critical_path - first.critical_path,
              testing::AllOf(testing::Gt(0U), testing::Lt(100U)));
}

TEST_F(VirtualGpu, ArithmeticAgreesWithTheHost) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    Values given(2 + kMixedResults);
    for (int i = 0; i < 2; ++i)
      given[i] = static_cast<std::int64_t>(random()) >> (1 + random() % 50);
    Values expected = given;
    mixed_results(given[0], given[1], &expected[2]);
    ASSERT_EQ(run(Sample::arithmetic, given), expected);
  }
}

TEST_F(VirtualGpu, ShufflesBarriersAndAtomicsAddUp) {
  EXPECT_EQ(run(Sample::sum_by_blocks, counting(961), 10)[0], 960 * 961 / 2);
}

TEST_F(VirtualGpu, ItCountsSectorsAndDoubles) {
  run(Sample::halve, Values(96));
  const Counters dense = counters_of("halve");
  EXPECT_EQ(
      std::tuple(dense.launches, dense.fp64_instructions, dense.bytes_requested, dense.bytes_moved),
      std::tuple(1, 96, 2 * 96 * 8, 2 * 96 * 8));
  EXPECT_EQ(dense.instructions, 96 * dense.longest_thread);
  run(Sample::every_fourth, Values(4 * 96));
  const Counters sparse = counters_of("every_fourth");
  EXPECT_EQ(std::tuple(sparse.fp64_instructions, sparse.bytes_requested, sparse.bytes_moved),
            std::tuple(0, 96 * 8, 96 * 32));
}

TEST_F(VirtualGpu, ItCountsBankConflicts) {
  Values reversed = counting(96);
  std::reverse(reversed.begin(), reversed.end());
  EXPECT_EQ(run(Sample::reverse, counting(96)), reversed);
  EXPECT_EQ(run(Sample::reverse_in_one_bank, counting(96)), reversed);
  const Counters spread = counters_of("reverse<1>");
  const Counters stacked = counters_of("reverse<32>");
  // Each of three warps writes once and reads once.
  EXPECT_EQ(std::pair(spread.shared_accesses, spread.bank_conflicts), std::pair(6UL, 0UL));
  EXPECT_EQ(std::pair(stacked.shared_accesses, stacked.bank_conflicts), std::pair(6UL, 6 * 31UL));
}

TEST_F(VirtualGpu, ItCountsActiveLanes) {
  run(Sample::count_threads, Values(96));
  const Counters all = counters_of("count_threads");
  EXPECT_EQ(all.instructions, 32 * all.warp_instructions);
  run(Sample::arithmetic, Values(2 + kMixedResults, 5));
  const Counters one = counters_of("arithmetic");
  EXPECT_LT(one.instructions, 8 * one.warp_instructions);
}

TEST_F(VirtualGpu, ABarrierCanVote) {
  Values given(192);
  given[150] = 7;
  Values expected(192, 1);
  std::fill_n(expected.begin(), 96, 0);
  EXPECT_EQ(run(Sample::any_set, given, 2), expected);
}

TEST_F(VirtualGpu, NewMemoryIsPoisoned) {
  cudaMalloc(&array, bytes = 8);
  EXPECT_EQ(download(stream), Values{static_cast<std::int64_t>(0xA5A5'A5A5'A5A5'A5A5)});
}

TEST_F(VirtualGpu, AnEventOrdersTwoStreams) {
  upload(Values(96));
  launch(Sample::count_threads);
  cudaEvent_t done = nullptr;
  cudaEventCreateWithFlags(&done, cudaEventDisableTiming);
  cudaEventRecord(done, stream);
  cudaStreamWaitEvent(other_stream, done, 0);
  const std::uint64_t waits = current_report().waits;
  EXPECT_EQ(download(other_stream), counting(96));
  EXPECT_EQ(current_report().waits, waits + 1);
}

using PlantedFault = VirtualGpu;

TEST_F(PlantedFault, AReadOutOfBounds) {
  EXPECT_DEATH(run(Sample::read_past_end, Values(96)),
               "out-of-bounds read of 8 bytes.*thread 95 .*read_past_end");
}

TEST_F(PlantedFault, AMisalignedAccess) {
  EXPECT_DEATH(run(Sample::misaligned, Values(2)), "misaligned write");
}

TEST_F(PlantedFault, AnUnknownOpcode) {
  EXPECT_DEATH(run(Sample::unknown_opcode, Values(1)), "unknown instruction pmevent");
}

TEST_F(PlantedFault, ARaceInSharedMemory) {
  for (const Sample sample :
       {Sample::read_before_barrier, Sample::overwrite_before_barrier, Sample::race_within_warp})
    EXPECT_DEATH(run(sample, Values(96)), "a race in shared memory.*_too_early");
}

TEST_F(PlantedFault, ABarrierThatOnlySomeThreadsReach) {
  for (const Sample sample : {Sample::barrier_for_one_warp, Sample::barrier_for_odd_lanes})
    EXPECT_DEATH(run(sample, Values(96)),
                 "only some threads of .*barrier_for_some.* reach a barrier");
}

TEST_F(PlantedFault, AHostRead) {
  upload(Values(1));
  EXPECT_DEATH(std::exit(*static_cast<volatile char*>(array)), "the host touched device memory");
}

TEST_F(PlantedFault, AUseAfterFree) {
  upload(Values(96));
  cudaFreeAsync(array, stream);
  launch(Sample::count_threads);
  EXPECT_DEATH(cudaStreamSynchronize(stream), "out-of-bounds write");
}

TEST_F(PlantedFault, AMissingWaitOnTheHost) {
  upload(Values(1));
  void* pinned = nullptr;
  cudaMallocHost(&pinned, bytes);
  cudaMemcpyAsync(pinned, array, bytes, cudaMemcpyDeviceToHost, stream);
  EXPECT_DEATH(std::exit(*static_cast<volatile char*>(pinned)), "without waiting");
}

TEST_F(PlantedFault, AnUploadWhoseSourceChanges) {
  upload(Values(1));
  void* pinned = nullptr;
  cudaMallocHost(&pinned, bytes);
  const auto change_too_soon = [&] {
    cudaMemcpyAsync(array, pinned, bytes, cudaMemcpyHostToDevice, stream);
    *static_cast<char*>(pinned) = 1;
    cudaStreamSynchronize(stream);
  };
  EXPECT_DEATH(change_too_soon(), "changed pinned memory without waiting");
}

TEST_F(PlantedFault, ALaunchWhileAnotherDeviceIsCurrent) {
  upload(Values(96));
  EXPECT_DEATH((cudaSetDevice(1), launch(Sample::count_threads)), "of device 0 is used while 1");
}

TEST_F(PlantedFault, AMissingWaitBetweenStreams) {
  upload(Values(96));
  EXPECT_NE(download(other_stream), Values(96));
  EXPECT_DEATH(cudaStreamSynchronize(stream), "neither waits for the other");
}

}  // namespace

}  // namespace lsys::vgpu
