#include <cstring>
#include <filesystem>

#include "backends/host_memory.hpp"
#include "cases.hpp"
#include "diagnostics/processor.hpp"
#include "readers/load.hpp"

namespace lsys::bench {

std::string input_named(const std::string& name) {
  const std::filesystem::path file = std::filesystem::path(LSYS_FIGURES) / (name + ".lsys");
  return std::filesystem::exists(file) ? file.string() : name;
}

System Case::system() const {
  System system = load_bundled_system(name);
  system.iterations = iterations;
  return system;
}

std::size_t Case::segments() const {
  return Job(system(), {.memory = kRoomyMemory}).counts().segments.get_ui();
}

std::size_t Case::symbols() const {
  return Job(system(), {.memory = kRoomyMemory}).counts().symbols.get_ui();
}

benchmark::internal::Benchmark* add(const std::string& work, const Case& of,
                                    const std::string& contender, const Body& body) {
  const std::string name =
      work + '/' + of.name + '/' + std::to_string(of.iterations) + '/' + contender;
  return benchmark::RegisterBenchmark(name.c_str(), body)->Unit(benchmark::kMillisecond);
}

std::span<std::byte> warm_memory(std::size_t bytes) {
  static Workers workers(0);
  static HostMemory memory(workers, SIZE_MAX, /*shared=*/true, /*poisoned=*/true);
  static Buffer<std::byte> buffer(memory);
  return {buffer.resize(std::max<std::size_t>(bytes, 1 << 20)).address(), bytes};
}

void count_items(benchmark::State& state, std::size_t count) {
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(count));
}

}  // namespace lsys::bench

int main(int argc, char** argv) {
  using namespace lsys::bench;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::AddCustomContext("processor", lsys::describe_processor());
  benchmark::AddCustomContext("gpu", lsys::cuda_status().description);
  add_pipeline_benchmarks();
  add_picture_benchmarks();
#ifdef LSYS_HAS_EMBREE
  add_embree_benchmarks();
#endif
  add_deep_picture_benchmarks();
  add_process_benchmarks();
  add_command_benchmarks();
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}
