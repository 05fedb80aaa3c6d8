#include "backends/emulated/backend.hpp"

#include "backends/bind/engine.hpp"

namespace lsys {

std::unique_ptr<Engine> make_emulated_engine(const EngineSettings& settings) {
  return std::make_unique<BoundEngine<EmulatedBackend>>(settings);
}

}  // namespace lsys
