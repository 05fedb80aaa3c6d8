#include "cli/commands/bench_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "backends/workers.hpp"
#include "cli/console.hpp"
#include "diagnostics/processor.hpp"
#include "diagnostics/self_check.hpp"
#include "grammar/text.hpp"
#include "job/recovery.hpp"
#include "readers/json_writer.hpp"

namespace lsys::cli {
namespace {

template <class Result>
std::string as_json_items(const std::vector<Result>& results) {
  std::string json;
  for (const Result& one : results) json += (json.empty() ? "" : ", ") + one.as_json();
  return json;
}

}  // namespace

BenchReport::BenchReport(BenchSettings settings)
    : given_(std::move(settings)),
      load_(machine_load()),
      threads_(Workers(given_.options.threads).count()) {
  const Backend chosen = given_.options.backend;
  backends_ = {chosen != Backend::automatic ? chosen : Backend::cpu};
  if (chosen == Backend::automatic && cuda_.usable) backends_.push_back(Backend::cuda);
  if (given_.earlier_report) read_earlier_report(*given_.earlier_report);
  say(
      fmt::format("lsys       {}\nmachine    {}\nprocessor  {}\nload       {:.2f} over the last "
                  "minute\ngpu        {}\n"
                  "runs       {} of each, on {} threads, by --method {}, in {} precision\n",
                  LSYS_VERSION, describe_machine(), describe_processor(), load_, cuda_.description,
                  given_.runs, threads_, method_, precision_name_));
}

void BenchReport::time_start() {
  on_each_backend([&](const Options& options) {
    const double seconds = seconds_of([&] {
      stream_segments<Segment<float>>(
          {.axiom = "F"}, [](auto /*chunk*/) {}, options);
    });
    starts_.push_back(fmt::format(R"("{}": {})", backend_name(options.backend), seconds));
  });
}

void BenchReport::check_backends() {
  on_each_backend([&](const Options& options) {
    if (const auto fault = check_backend(options.backend, options.warn))
      errors.push_back(fmt::format("{}: {}", backend_name(options.backend), *fault));
  });
}

void BenchReport::time_stages(const System& system) {
  on_each_backend([&](const Options& options) {
    const Measurement found = measure_stages(system, options, given_.precision, given_.runs);
    if (!found.is_correct)
      errors.push_back(printable(system.name) +
                       " differs from what one CPU thread makes by --method scan");
    results_.push_back({{system, options.backend, earlier_.get()}, found});
    say(results_.back().as_text());
  });
}

void BenchReport::time_picture(const System& system, const View& view, Method method) {
  on_each_backend([&](Options options) {
    options.method = method;
    pictures_.push_back({{system, options.backend, earlier_.get()},
                         measure_picture(system, options, view, given_.runs)});
    say(pictures_.back().as_text());
  });
}

void BenchReport::summarise() const { say(cli::summarise(backends_, results_, pictures_)); }

void BenchReport::finish() const {
  if (given_.json) print(as_json());
  if (!errors.empty()) throw Error(errors.front());
}

void BenchReport::say(std::string_view text) const {
  if (!given_.json) print(text);
}

void BenchReport::read_earlier_report(const std::string& path) {
  earlier_ = std::make_unique<EarlierReport>(path);
  const WarningSink& warn = given_.options.warn;
  const std::map<std::string, std::string> now{
      {"method", method_}, {"threads", std::to_string(threads_)}, {"precision", precision_name_}};
  for (const auto& [name, value] : now) {
    if (const std::string& before = earlier_->settings.at(name); before != value && warn)
      warn(fmt::format("{} was made with --{} {}, and this run has {}", in_quotes(path), name,
                       printable(before), value));
  }
}

void BenchReport::on_each_backend(const std::function<void(const Options&)>& work) {
  for (const Backend backend : backends_) {
    Options options = given_.options;
    options.backend = backend;
    try {
      with_recovery(options, work);
    } catch (const DeviceError& error) {
      errors.emplace_back(error.what());
    }
  }
}

std::string BenchReport::as_json(std::string_view more) const {
  std::vector<std::string> facts;
  for (const auto& [name, value] : cuda_.facts)
    facts.push_back(fmt::format(R"("{}": {})", name, value));
  std::vector<std::string> causes;
  for (const std::string& error : errors) causes.push_back(json_string(error));
  return fmt::format(
      R"({{"version": "{}", "machine": {}, "processor": {}, "load": {}, "gpu": {}, "gpu_details": {}, )"
      R"("threads": {}, "memory": {}, "method": "{}", "precision": "{}", "runs": {}, )"
      R"("start_seconds": {{{}}}, "results": [{}], "pictures": [{}], "errors": [{}]{}}})"
      "\n",
      LSYS_VERSION, json_string(describe_machine()), json_string(describe_processor()), load_,
      cuda_.usable ? json_string(cuda_.description) : "null",
      cuda_.usable ? fmt::format("{{{}}}", fmt::join(facts, ", "))
                   : fmt::format(R"({{"unusable": {}}})", json_string(cuda_.description)),
      threads_, given_.options.memory, method_, precision_name_, given_.runs,
      fmt::join(starts_, ", "), as_json_items(results_), as_json_items(pictures_),
      fmt::join(causes, ", "), more);
}

}  // namespace lsys::cli
