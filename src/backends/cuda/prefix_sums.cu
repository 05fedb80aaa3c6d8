// A scan has at most 2^30 items, and Thrust would else compile each for 64-bit offsets too.
#define THRUST_FORCE_32_BIT_OFFSET_TYPE

#include <thrust/scan.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include "backends/cuda/backend.hpp"
#include "kernels/base/scan.hpp"
#include "kernels/rewrite/nesting.hpp"
#include "kernels/rewrite/tables.hpp"
#include "kernels/tree/tree.hpp"
#include "kernels/turtle/blocks.hpp"

namespace lsys {
namespace {

/// Thrust's temporary storage, kept from scan to scan. A scan asks for one block, and the stream
/// orders its uses.
struct ScanScratch {
  using value_type = char;

  kernels::Buffer<char>& buffer;

  char* allocate(std::ptrdiff_t bytes) {
    return buffer.resize(static_cast<std::size_t>(bytes)).address();
  }
  void deallocate(char* /*address*/, std::size_t /*bytes*/) {}
};

}  // namespace

template <class Value>
void CudaBackend::prefix_sum(kernels::DeviceSpan<Value> values) {
  poll();
  ScanScratch scratch{scan_storage_};
  Value* const first = values.address();
  const CudaStream stream = memory_.passes();
  const OnDevice current(stream.device);
  try {
    thrust::inclusive_scan(thrust::cuda::par_nosync(scratch).on(stream.handle), first,
                           first + values.size(), first, kernels::Sum{});
  } catch (const thrust::system_error& error) {
    check_cuda(static_cast<cudaError_t>(error.code().value()), "launch a prefix sum");
    throw;
  }
}

template void CudaBackend::prefix_sum(DeviceSpan<std::uint64_t>);
template void CudaBackend::prefix_sum(DeviceSpan<kernels::Unmatched>);
template void CudaBackend::prefix_sum(DeviceSpan<kernels::SymbolCounts>);
template void CudaBackend::prefix_sum(DeviceSpan<kernels::Drawn>);
template void CudaBackend::prefix_sum(DeviceSpan<kernels::TreeGrowth>);

}  // namespace lsys
