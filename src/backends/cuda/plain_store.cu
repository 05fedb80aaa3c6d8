// The yardstick of `lsys bench` for segments that stay on the card.
#include "backends/cuda/runtime.hpp"
#include "backends/lasting_array.hpp"

namespace lsys {
namespace {

constexpr unsigned kThreads = 256;
constexpr unsigned kStoresPerThread = 16;

__global__ void store_words(uint4* words, std::size_t count) {
  std::size_t at = std::size_t{blockIdx.x} * kThreads * kStoresPerThread + threadIdx.x;
  // The words differ, since a card may store equal ones faster.
  for (unsigned i = 0; i < kStoresPerThread && at < count; ++i, at += kThreads)
    words[at] = {blockIdx.x, threadIdx.x, i, 1};
}

}  // namespace

void store_plainly(int device, void* stream, void* address, std::size_t bytes) {
  const std::size_t count = bytes / sizeof(uint4);
  const auto blocks = static_cast<unsigned>(count / (kThreads * kStoresPerThread) + 1);
  const OnDevice current(device);
  store_words<<<blocks, kThreads, 0, static_cast<cudaStream_t>(stream)>>>(
      static_cast<uint4*>(address), count);
  check_cuda(cudaGetLastError(), "launch a pass");
}

}  // namespace lsys
