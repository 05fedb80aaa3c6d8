#include <memory>

#include "cli/commands/bench_report.hpp"
#include "cli/commands/calibration.hpp"
#include "cli/commands/commands.hpp"
#include "cli/request.hpp"
#include "request/values.hpp"

namespace lsys::cli {
namespace {

struct BenchArguments : BenchSettings {
  Request request;
  bool calibrates = false;
  bool wants_picture = false;
};

void time_suite(const BenchArguments& given, const View& view, BenchReport& report) {
  report.check_backends();
  for (System& system : given.wants_picture ? std::vector<System>() : standard_suite()) {
    given.request.apply_to(system);
    report.time_stages(system);
  }
  for (System& system : picture_suite()) {
    given.request.apply_to(system);
    report.time_picture(system, view, Method::automatic);
  }
  report.summarise();
}

int run_bench(BenchArguments& given) {
  const Request& request = given.request;
  const bool is_suite = request.file.empty() && !request.has_inline_system();
  if (given.calibrates && (!is_suite || given.earlier_report))
    throw InputError(
        "--calibrate has systems of its own, and takes neither a system nor --compare");
  given.options = request.options();
  if (given.calibrates) return run_calibration(given.options, given.runs, given.json);
  const Output output = request.output("", "");
  given.precision = output.precision;
  const std::optional<System> system = is_suite ? std::nullopt : std::optional(request.system());
  BenchReport report(given);
  report.time_start();
  if (!system) {
    time_suite(given, output.view, report);
  } else if (given.wants_picture || has_only_a_picture(*system, given.options)) {
    report.time_picture(*system, output.view, given.options.method);
  } else {
    report.time_stages(*system);
  }
  report.finish();
  return 0;
}

Run declare_bench(const Flags& flags) {
  const auto given = std::make_shared<BenchArguments>();
  flags.toggle("--json", "Print one JSON object", given->json);
  flags.toggle("--picture", "Time the PNG, as is done for a system with too many segments",
               given->wants_picture);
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
                     "  lsys bench dragon -n 22 --compare before.json\n"
                     "  lsys bench dragon -n 60 --size 1920x1080",
                     declare_bench};

}  // namespace lsys::cli
