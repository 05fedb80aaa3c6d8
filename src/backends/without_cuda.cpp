// Takes the place of cuda/ in a build without the toolkit.
#ifndef LSYS_HAS_CUDA

#include "backends/engine.hpp"

namespace lsys {

CudaStatus cuda_status(int /*device*/) { return {false, "this lsys was built without CUDA"}; }

std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& /*settings*/) {
  throw Error(cuda_status().description);
}

}  // namespace lsys

#endif
