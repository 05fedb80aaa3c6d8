#include <fmt/format.h>

#include <chrono>
#include <memory>

#include "cli/commands/calibration.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/request.hpp"
#include "diagnostics/processor.hpp"
#include "diagnostics/self_check.hpp"
#include "diagnostics/stage_benchmark.hpp"
#include "grammar/text.hpp"
#include "readers/json_writer.hpp"
#include "request/values.hpp"

namespace lsys::cli {
namespace {

struct BenchArguments {
  Request request;
  bool json = false;
  bool calibrates = false;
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
      json_string(system.name), generation_of(system), backend_name(backend), found.symbols,
      found.segments, found.checksum, found.is_correct, fmt::join(stages, ", "));
}

std::string measurement_as_text(const System& system, Backend backend, const Measurement& found) {
  std::string text =
      fmt::format("\n{} n={} on {}: {} symbols, {} segments, checksum {:016x} {}\n",
                  printable(system.name), generation_of(system), backend_name(backend),
                  found.symbols, found.segments, found.checksum, found.is_correct ? "ok" : "WRONG");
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

/// Runs the measurements, prints them unless JSON is wanted, and goes on past a failing GPU.
class BenchReport {
 public:
  explicit BenchReport(const BenchArguments& given)
      : given_(given), options_(given.request.options()) {
    backends_ = {options_.backend != Backend::automatic ? options_.backend : Backend::cpu};
    if (options_.backend == Backend::automatic && cuda_.usable) backends_.push_back(Backend::cuda);
    say(fmt::format(
        "processor  {}\ngpu        {}\nruns       {} of each, on {} threads, by --method {}\n",
        describe_processor(), cuda_.description, given.runs, threads_, method_));
  }

  /// The first job on a GPU pays for its context, and perhaps for compiling.
  void time_start() {
    on_each_backend([&](const Options& options) {
      const auto began = std::chrono::steady_clock::now();
      stream_segments<Segment<float>>(
          {.axiom = "F"}, [](auto /*chunk*/) {}, options);
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
      starts_.push_back(fmt::format(R"("{}": {})", backend_name(options.backend), taken.count()));
    });
  }

  void time_stages(const System& system) {
    on_each_backend([&](const Options& options) {
      const Measurement found = measure_stages(system, options, given_.runs);
      if (!found.is_correct)
        errors_.push_back(printable(system.name) +
                          " differs from what one CPU thread makes by --method scan");
      results_.push_back(measurement_as_json(system, options.backend, found));
      say(measurement_as_text(system, options.backend, found));
    });
  }

  void time_picture(const System& system) {
    on_each_backend([&](Options options) {
      options.method = Method::automatic;
      const double seconds = measure_picture(system, options, given_.runs);
      pictures_.push_back(fmt::format(
          R"({{"name": {}, "iterations": {}, "backend": "{}", "seconds": {}}})",
          json_string(system.name), generation_of(system), backend_name(options.backend), seconds));
      say(fmt::format("\na PNG of {} n={} on {}: {:.1f} ms\n", system.name, generation_of(system),
                      backend_name(options.backend), seconds * 1000));
    });
  }

  void check_backends() {
    on_each_backend([&](const Options& options) {
      if (const auto fault = check_backend(options.backend, options.warn))
        errors_.push_back(fmt::format("{}: {}", backend_name(options.backend), *fault));
    });
  }

  void finish() const {
    if (given_.json) print(as_json());
    if (!errors_.empty()) throw Error(errors_.front());
  }

 private:
  void say(std::string_view text) const {
    if (!given_.json) print(text);
  }

  void on_each_backend(const std::function<void(const Options&)>& work) {
    for (const Backend backend : backends_) {
      Options options = options_;
      options.backend = backend;
      try {
        with_recovery(options, work);
      } catch (const DeviceError& error) {
        errors_.emplace_back(error.what());
      }
    }
  }

  std::string as_json() const {
    std::vector<std::string> facts;
    for (const auto& [name, value] : cuda_.facts)
      facts.push_back(fmt::format(R"("{}": {})", name, value));
    std::vector<std::string> errors;
    for (const std::string& error : errors_) errors.push_back(json_string(error));
    return fmt::format(
        R"({{"version": "{}", "processor": {}, "gpu": {}, "gpu_details": {}, "threads": {}, "memory": {}, )"
        R"("method": "{}", "runs": {}, "start_seconds": {{{}}}, "results": [{}], "pictures": [{}], "errors": [{}]}})"
        "\n",
        LSYS_VERSION, json_string(describe_processor()),
        cuda_.usable ? json_string(cuda_.description) : "null",
        cuda_.usable ? fmt::format("{{{}}}", fmt::join(facts, ", "))
                     : fmt::format(R"({{"unusable": {}}})", json_string(cuda_.description)),
        threads_, options_.memory, method_, given_.runs, fmt::join(starts_, ", "),
        fmt::join(results_, ", "), fmt::join(pictures_, ", "), fmt::join(errors, ", "));
  }

  const BenchArguments& given_;
  Options options_;
  CudaStatus cuda_ = cuda_status();
  unsigned threads_ = Workers(options_.threads).count();
  const char* method_ = options_.method == Method::scan ? "scan" : "auto";
  std::vector<Backend> backends_;
  std::vector<std::string> starts_, results_, pictures_, errors_;
};

int run_bench(const BenchArguments& given) {
  const Request& request = given.request;
  const bool is_suite = request.file.empty() && !request.has_inline_system();
  if (given.calibrates && !is_suite)
    throw InputError("--calibrate has systems of its own, and takes none");
  if (given.calibrates) return run_calibration(request.options(), given.runs, given.json);
  std::vector<System> systems = is_suite ? standard_suite() : std::vector{request.system()};
  std::vector<System> pictures = is_suite ? picture_suite() : std::vector<System>();
  BenchReport report(given);
  report.time_start();
  if (is_suite) report.check_backends();
  for (System& system : systems) {
    if (is_suite) request.apply_to(system);
    report.time_stages(system);
  }
  for (System& system : pictures) {
    request.apply_to(system);
    report.time_picture(system);
  }
  report.finish();
  return 0;
}

Run declare_bench(const Flags& flags) {
  const auto given = std::make_shared<BenchArguments>();
  flags.toggle("--json", "Print one JSON object", given->json);
  flags.toggle("--calibrate", "Measure from what size the GPU wins, for --backend auto",
               given->calibrates);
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
                     "  lsys bench --calibrate\n"
                     "  lsys bench dragon -n 22 --method scan --json",
                     declare_bench};

}  // namespace lsys::cli
