// Takes the place of cuda/ in a build without the toolkit.
#ifndef LSYS_HAS_CUDA

#include "backends/engine.hpp"
#include "backends/lasting_array.hpp"

namespace lsys {

CudaStatus cuda_status(int /*device*/) { return {false, "this lsys was built without CUDA"}; }

std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& /*settings*/) {
  throw Error(cuda_status().description);
}

std::shared_ptr<LastingArray> make_lasting_array(int /*device*/, void* /*stream*/,
                                                 std::size_t /*bytes*/) {
  throw Error(cuda_status().description);
}

void store_plainly(int /*device*/, void* /*stream*/, void* /*address*/, std::size_t /*bytes*/) {
  throw Error(cuda_status().description);
}

void run_on_device(int /*device*/, const std::function<void()>& /*work*/) {
  throw Error(cuda_status().description);
}

}  // namespace lsys

#endif
