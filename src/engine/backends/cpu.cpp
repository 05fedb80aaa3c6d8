#include "engine/backends/host_backend.hpp"
#include "engine/pipeline.hpp"

namespace lsys {
namespace {

template <class Work>
struct Flattened {
  const Work& work;

  [[gnu::flatten, gnu::noinline]] void operator()(std::size_t i) const { work(i); }
};

struct CpuBackend : HostBackend {
  static constexpr bool kIsCpu = true;

  explicit CpuBackend(const EngineSettings& settings) : HostBackend(settings, kCpuGrain, kIsCpu) {}

  /// Inlines the whole of a work item, so that a turtle's state stays in registers.
  template <class Work>
  void for_each(std::size_t count, std::size_t weight, const Work& work) {
    HostBackend::for_each(count, weight, Flattened<Work>{work});
  }
};

}  // namespace

std::unique_ptr<Engine> make_cpu_engine(const EngineSettings& settings) {
  return std::make_unique<Pipeline<CpuBackend>>(settings);
}

}  // namespace lsys
