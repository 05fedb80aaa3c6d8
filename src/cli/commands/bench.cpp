#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>

#include "cli/commands/bench_results.hpp"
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
  std::optional<std::string> earlier_report;
};

/// Runs the measurements, prints them unless JSON is wanted, and goes on past a failing GPU.
class BenchReport {
 public:
  explicit BenchReport(const BenchArguments& given)
      : given_(given), options_(given.request.options()) {
    backends_ = {options_.backend != Backend::automatic ? options_.backend : Backend::cpu};
    if (options_.backend == Backend::automatic && cuda_.usable) backends_.push_back(Backend::cuda);
    if (given.earlier_report) read_earlier_report(*given.earlier_report);
    say(fmt::format(
        "processor  {}\ngpu        {}\nruns       {} of each, on {} threads, by --method {}, in {} "
        "precision\n",
        describe_processor(), cuda_.description, given.runs, threads_, method_, precision_name_));
  }

  /// The first job on a GPU pays for its context, and perhaps for compiling.
  void time_start() {
    on_each_backend([&](const Options& options) {
      const double seconds = seconds_of([&] {
        stream_segments<Segment<float>>(
            {.axiom = "F"}, [](auto /*chunk*/) {}, options);
      });
      starts_.push_back(fmt::format(R"("{}": {})", backend_name(options.backend), seconds));
    });
  }

  void time_stages(const System& system) {
    on_each_backend([&](const Options& options) {
      const Measurement found = measure_stages(system, options, precision_, given_.runs);
      if (!found.is_correct)
        errors_.push_back(printable(system.name) +
                          " differs from what one CPU thread makes by --method scan");
      results_.push_back({{system, options.backend, earlier_.get()}, found});
      say(results_.back().as_text());
    });
  }

  void time_picture(const System& system) {
    on_each_backend([&](Options options) {
      options.method = Method::automatic;
      pictures_.push_back({{system, options.backend, earlier_.get()},
                           measure_picture(system, options, given_.runs)});
      say(pictures_.back().as_text());
    });
  }

  void check_backends() {
    on_each_backend([&](const Options& options) {
      if (const auto fault = check_backend(options.backend, options.warn))
        errors_.push_back(fmt::format("{}: {}", backend_name(options.backend), *fault));
    });
  }

  void summarise() const { say(cli::summarise(backends_, results_, pictures_)); }

  void finish() const {
    if (given_.json) print(as_json());
    if (!errors_.empty()) throw Error(errors_.front());
  }

 private:
  void say(std::string_view text) const {
    if (!given_.json) print(text);
  }

  void read_earlier_report(const std::string& path) {
    earlier_ = std::make_unique<EarlierReport>(path);
    const std::map<std::string, std::string> now{
        {"method", method_}, {"threads", std::to_string(threads_)}, {"precision", precision_name_}};
    for (const auto& [name, value] : now) {
      if (const std::string& before = earlier_->settings.at(name); before != value && options_.warn)
        options_.warn(fmt::format("{} was made with --{} {}, and this run has {}", in_quotes(path),
                                  name, printable(before), value));
    }
  }

  template <class Result>
  static std::string as_json_items(const std::vector<Result>& results) {
    std::string json;
    for (const Result& one : results) json += (json.empty() ? "" : ", ") + one.as_json();
    return json;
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
        R"("method": "{}", "precision": "{}", "runs": {}, "start_seconds": {{{}}}, "results": [{}], "pictures": [{}], "errors": [{}]}})"
        "\n",
        LSYS_VERSION, json_string(describe_processor()),
        cuda_.usable ? json_string(cuda_.description) : "null",
        cuda_.usable ? fmt::format("{{{}}}", fmt::join(facts, ", "))
                     : fmt::format(R"({{"unusable": {}}})", json_string(cuda_.description)),
        threads_, options_.memory, method_, precision_name_, given_.runs, fmt::join(starts_, ", "),
        as_json_items(results_), as_json_items(pictures_), fmt::join(errors, ", "));
  }

  const BenchArguments& given_;
  Options options_;
  CudaStatus cuda_ = cuda_status();
  unsigned threads_ = Workers(options_.threads).count();
  const char* method_ = options_.method == Method::scan ? "scan" : "auto";
  std::vector<Backend> backends_;
  Precision precision_ = given_.request.output("", "").precision;
  const char* precision_name_ = precision_ == Precision::float32 ? "single" : "double";
  std::unique_ptr<EarlierReport> earlier_;
  std::vector<BenchedStages> results_;
  std::vector<BenchedPicture> pictures_;
  std::vector<std::string> starts_, errors_;
};

int run_bench(const BenchArguments& given) {
  const Request& request = given.request;
  const bool is_suite = request.file.empty() && !request.has_inline_system();
  if (given.calibrates && (!is_suite || given.earlier_report))
    throw InputError(
        "--calibrate has systems of its own, and takes neither a system nor --compare");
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
  if (is_suite) report.summarise();
  report.finish();
  return 0;
}

Run declare_bench(const Flags& flags) {
  const auto given = std::make_shared<BenchArguments>();
  flags.toggle("--json", "Print one JSON object", given->json);
  flags.toggle("--calibrate", "Measure from what size the GPU wins, for --backend auto",
               given->calibrates);
  flags.value("--compare", "FILE", "Give each time as a ratio to that of an earlier --json report",
              [given](const std::string& path) { given->earlier_report = path; });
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

const Command kBench{"bench", "Time the way to segments and its stages; without FILE, for a suite",
                     "  lsys bench\n"
                     "  lsys bench dragon -n 22 --json > before.json\n"
                     "  lsys bench dragon -n 22 --compare before.json",
                     declare_bench};

}  // namespace lsys::cli
