#include "virtual_gpu/sample_kernels.hpp"

namespace lsys::vgpu {
namespace {

using Value = std::int64_t;

__device__ unsigned thread_number() { return blockIdx.x * blockDim.x + threadIdx.x; }

__device__ __noinline__ Value collatz_step(Value n) { return n % 2 == 0 ? n / 2 : 3 * n + 1; }

__global__ void count_threads(Value* values) { values[thread_number()] = thread_number(); }

__global__ void collatz(Value* values) {
  Value steps = 0;
  for (Value n = values[thread_number()]; n > 1; n = collatz_step(n)) ++steps;
  values[thread_number()] = steps;
}

__global__ void arithmetic(Value* values) {
  if (thread_number() == 0) mixed_results(values[0], values[1], values + 2);
}

__global__ void sum_by_blocks(Value* values) {
  __shared__ Value by_warp[kSampleThreads / 32];
  Value sum = values[1 + thread_number()];
  for (int reach = 16; reach > 0; reach /= 2) sum += __shfl_down_sync(~0U, sum, reach);
  if (threadIdx.x % 32 == 0) by_warp[threadIdx.x / 32] = sum;
  __syncthreads();
  if (threadIdx.x > 0) return;
  atomicAdd(reinterpret_cast<unsigned long long*>(values), by_warp[0] + by_warp[1] + by_warp[2]);
}

__global__ void halve(double* values) { values[thread_number()] *= 0.5; }

__global__ void every_fourth(Value* values) { values[4 * thread_number()] = thread_number(); }

template <int kStride>
__global__ void reverse(Value* values) {
  __shared__ int staged[kSampleThreads * kStride];
  staged[threadIdx.x * kStride] = values[threadIdx.x];
  __syncthreads();
  values[threadIdx.x] = staged[(kSampleThreads - 1 - threadIdx.x) * kStride];
}

__global__ void any_set(Value* values) {
  values[thread_number()] = __syncthreads_or(values[thread_number()] != 0);
}

/// Reads the element of the thread whose number differs in `kBit`, with no barrier.
template <int kBit>
__global__ void read_too_early(Value* values) {
  __shared__ Value staged[2 * kSampleThreads];
  staged[threadIdx.x] = values[threadIdx.x];
  values[threadIdx.x] = staged[threadIdx.x ^ kBit];
}

__global__ void overwrite_too_early(Value* values) {
  __shared__ volatile Value staged[kSampleThreads];
  staged[threadIdx.x] = values[threadIdx.x];
  __syncthreads();
  values[threadIdx.x] = staged[kSampleThreads - 1 - threadIdx.x];
  staged[threadIdx.x] = 0;
}

/// Only the threads whose number has `kBit` set.
template <int kBit>
__global__ void barrier_for_some(Value* values) {
  if ((threadIdx.x & kBit) != 0) __syncthreads();
  values[threadIdx.x] = 1;
}

__global__ void read_past_end(Value* values) { values[0] = values[thread_number() + 1]; }

__global__ void misaligned(char* bytes) { *reinterpret_cast<Value*>(bytes + 4) = 1; }

__global__ void unknown_opcode(Value* /*values*/) { asm volatile("pmevent 1;"); }

}  // namespace

const void* sample_kernel(Sample sample) {
  const auto erased = [](auto* kernel) { return reinterpret_cast<const void*>(kernel); };
  const void* const kernels[] = {erased(count_threads),
                                 erased(collatz),
                                 erased(arithmetic),
                                 erased(sum_by_blocks),
                                 erased(halve),
                                 erased(every_fourth),
                                 erased(reverse<1>),
                                 erased(reverse<32>),
                                 erased(any_set),
                                 erased(read_too_early<32>),
                                 erased(overwrite_too_early),
                                 erased(read_too_early<1>),
                                 erased(barrier_for_some<32>),
                                 erased(barrier_for_some<1>),
                                 erased(read_past_end),
                                 erased(misaligned),
                                 erased(unknown_opcode)};
  return kernels[static_cast<int>(sample)];
}

}  // namespace lsys::vgpu
