// What the passes need of nvcc, its host compiler and its libraries. It is compiled, and never run.
#include <thrust/scan.h>

#include "kernels/base/cta.hpp"

static_assert(__CUDACC_VER_MAJOR__ >= 12, "lsys needs CUDA 12 or later");

__global__ void probe(int* sums) {
  lsys::kernels::PerThread<int> values;
  values[threadIdx.x] = sums[threadIdx.x];
  sums[threadIdx.x] = lsys::kernels::Cta().exclusive_sum(values);
}
