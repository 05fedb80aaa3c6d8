#include <fmt/format.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/request.hpp"
#include "cli/values.hpp"
#include "diagnostics/processor.hpp"
#include "diagnostics/stage_benchmark.hpp"
#include "grammar/text.hpp"
#include "readers/json_writer.hpp"

namespace lsys::cli {
namespace {

struct BenchArguments {
  Request request;
  bool json = false;
  unsigned runs = 5;
};

double per_second(double amount, const StageFigures& stage) {
  return stage.median_seconds > 0 ? amount / stage.median_seconds : 0;
}

std::string measurement_as_json(const System& system, Backend backend, const Measurement& found) {
  std::vector<std::string> stages;
  stages.reserve(found.stages.size());
  for (const StageFigures& stage : found.stages) {
    stages.push_back(fmt::format(
        R"("{}": {{"seconds": {}, "min_seconds": {}, "max_seconds": {}, "symbols_per_second": {}, )"
        R"("segments_per_second": {}, "gigabytes_per_second": {}, "peak_memory_bytes": {}}})",
        kStageNames[static_cast<std::size_t>(stage.stage)], stage.median_seconds,
        stage.least_seconds, stage.most_seconds,
        per_second(static_cast<double>(found.symbols), stage),
        per_second(static_cast<double>(found.segments), stage),
        per_second(stage.bytes / 1e9, stage), stage.peak_bytes));
  }
  return fmt::format(
      R"({{"name": {}, "iterations": {}, "backend": "{}", "symbols": {}, "segments": {}, )"
      R"("checksum": "{:016x}", "correct": {}, "stages": {{{}}}}})",
      json_string(system.name), system.iterations, backend_name(backend), found.symbols,
      found.segments, found.checksum, found.is_correct, fmt::join(stages, ", "));
}

std::string measurement_as_text(const System& system, Backend backend, const Measurement& found) {
  std::string text =
      fmt::format("\n{} n={} on {}: {} symbols, {} segments, checksum {:016x} {}\n",
                  printable(system.name), system.iterations, backend_name(backend), found.symbols,
                  found.segments, found.checksum, found.is_correct ? "ok" : "WRONG");
  text += fmt::format("  {:<9}{:>10}{:>22}{:>13}{:>14}{:>8}{:>10}\n", "stage", "median ms",
                      "least to most", "M symbols/s", "M segments/s", "GB/s", "peak MB");
  for (const StageFigures& stage : found.stages) {
    text += fmt::format(
        "  {:<9}{:>10.3f}{:>22}{:>13.0f}{:>14.0f}{:>8.2f}{:>10.1f}\n",
        kStageNames[static_cast<std::size_t>(stage.stage)], stage.median_seconds * 1000,
        fmt::format("{:.3f} to {:.3f}", stage.least_seconds * 1000, stage.most_seconds * 1000),
        per_second(static_cast<double>(found.symbols) / 1e6, stage),
        per_second(static_cast<double>(found.segments) / 1e6, stage),
        per_second(stage.bytes / 1e9, stage), static_cast<double>(stage.peak_bytes) / 1e6);
  }
  return text;
}

int run_bench(const BenchArguments& given) {
  const Request& request = given.request;
  std::vector<System> systems;
  if (!request.file.empty() || request.has_inline_system()) {
    systems.push_back(request.system());
  } else {
    systems = standard_suite();
    for (System& system : systems) request.apply_to(system);
  }
  Options options = request.options();
  const CudaStatus cuda = cuda_status();
  std::vector<Backend> backends{options.backend != Backend::automatic ? options.backend
                                                                      : Backend::cpu};
  if (options.backend == Backend::automatic && cuda.usable) backends.push_back(Backend::cuda);
  const unsigned threads = Workers(options.threads).count();
  const char* const method = options.method == Method::scan ? "scan" : "auto";
  if (!given.json) {
    print(fmt::format(
        "processor  {}\ngpu        {}\nruns       {} of each, on {} threads, by --method {}\n",
        describe_processor(), cuda.description, given.runs, threads, method));
  }

  bool is_correct = true;
  std::vector<std::string> results;
  for (const System& system : systems) {
    for (const Backend backend : backends) {
      options.backend = backend;
      explaining_memory(options, [&] {
        const Measurement found = measure_stages(system, options, given.runs);
        is_correct &= found.is_correct;
        results.push_back(measurement_as_json(system, backend, found));
        if (!given.json) print(measurement_as_text(system, backend, found));
      });
    }
  }
  if (given.json) {
    print(fmt::format(
        R"({{"processor": {}, "gpu": {}, "threads": {}, "method": "{}", "runs": {}, "results": [{}]}})"
        "\n",
        json_string(describe_processor()), cuda.usable ? json_string(cuda.description) : "null",
        threads, method, given.runs, fmt::join(results, ", ")));
  }
  if (!is_correct) throw Error("a result differs from that of one CPU thread by --method scan");
  return 0;
}

Run declare_bench(const Flags& flags) {
  const auto given = std::make_shared<BenchArguments>();
  flags.toggle("--json", "Print one JSON object", given->json);
  flags.value("--runs", "N", "How often to time each stage (default 5)",
              [given](const std::string& text) {
                const std::uint64_t runs = read_whole_number(text);
                if (runs < 1 || runs > 1000) throw InputError("it takes from 1 to 1000");
                given->runs = static_cast<unsigned>(runs);
              });
  given->request.declare(flags);
  return [given](const auto& /*arguments*/) { return run_bench(*given); };
}

}  // namespace

const Command kBench{"bench", "Time each stage; without FILE, on the standard suite",
                     "  lsys bench\n"
                     "  lsys bench dragon -n 22 --method scan --json",
                     declare_bench};

}  // namespace lsys::cli
