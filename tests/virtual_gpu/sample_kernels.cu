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

__global__ void read_past_end(Value* values) { values[0] = values[thread_number() + 1]; }

__global__ void misaligned(char* bytes) { *reinterpret_cast<Value*>(bytes + 4) = 1; }

__global__ void unknown_opcode(Value* /*values*/) { asm volatile("pmevent 1;"); }

}  // namespace

const void* sample_kernel(Sample sample) {
  const auto erased = [](auto* kernel) { return reinterpret_cast<const void*>(kernel); };
  const void* const kernels[] = {erased(count_threads), erased(collatz),    erased(arithmetic),
                                 erased(sum_by_blocks), erased(halve),      erased(every_fourth),
                                 erased(read_past_end), erased(misaligned), erased(unknown_opcode)};
  return kernels[static_cast<int>(sample)];
}

}  // namespace lsys::vgpu
