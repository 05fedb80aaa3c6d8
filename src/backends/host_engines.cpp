#include "backends/bind/engine.hpp"
#include "backends/cpu/backend.hpp"
#include "backends/emulated/backend.hpp"

namespace lsys {

std::unique_ptr<Engine> make_cpu_engine(const EngineSettings& settings) {
  return std::make_unique<BoundEngine<CpuBackend>>(settings);
}

std::unique_ptr<Engine> make_emulated_engine(const EngineSettings& settings) {
  return std::make_unique<BoundEngine<EmulatedBackend>>(settings);
}

}  // namespace lsys
