// Takes the place of the rest of this folder in a build without the toolkit.
#include "backends/engine.hpp"

namespace lsys {

CudaStatus cuda_status() { return {false, "this lsys was built without the CUDA toolkit"}; }

std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& /*settings*/) {
  throw Error(cuda_status().description);
}

}  // namespace lsys
