#include "engine/backends/host_backend.hpp"
#include "engine/pipeline.hpp"

namespace lsys {
namespace {

struct CpuBackend : HostBackend {
  static constexpr bool kIsCpu = true;

  explicit CpuBackend(const EngineSettings& settings) : HostBackend(settings, kCpuGrain, kIsCpu) {}
};

}  // namespace

std::unique_ptr<Engine> make_cpu_engine(const EngineSettings& settings) {
  return std::make_unique<Pipeline<CpuBackend>>(settings);
}

}  // namespace lsys
