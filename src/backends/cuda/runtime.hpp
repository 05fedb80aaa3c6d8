// Checked calls of the CUDA runtime, and owners of its handles.
#pragma once

#include <cuda_runtime_api.h>
#include <memory>

#include "lsys/error.hpp"

namespace lsys {

/// Throws a DeviceError that says which `action` failed, and the way out.
void check_cuda(cudaError_t status, const char* action);

// Their destructors ignore the status: any fault has surfaced at an earlier wait.
using CudaEvent = std::shared_ptr<CUevent_st>;
using CudaStream = std::shared_ptr<CUstream_st>;

CudaStream make_stream();
CudaEvent record_event(cudaStream_t stream, unsigned flags);

/// It troubles the device only if the event has not come yet.
void wait_for(const CudaEvent& event, const char* action);

}  // namespace lsys
