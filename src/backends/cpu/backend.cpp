#include "backends/cpu/backend.hpp"

#include "backends/bind/engine.hpp"

namespace lsys {

std::unique_ptr<Engine> make_cpu_engine(const EngineSettings& settings) {
  return std::make_unique<BoundEngine<CpuBackend>>(settings);
}

}  // namespace lsys
