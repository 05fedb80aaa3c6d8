#include "cli/commands/batch.hpp"

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/progress_bar.hpp"
#include "grammar/text.hpp"

namespace lsys::cli {
namespace {

Run declare_batch(const Flags& flags) {
  const auto given = std::make_shared<BatchArguments>();
  given->declare(flags);
  return [given](const auto& /*arguments*/) {
    const auto batch = given->make_batch(given->request.options());
    BatchReport report(*given, *batch);
    batch->run_all(
        [&](std::size_t index, JobOutcome outcome) { report.add(index, std::move(outcome)); });
    return report.finish();
  };
}

}  // namespace

void BatchArguments::declare(const Flags& flags) {
  settings.formats = {"png"};
  flags.list("INPUT", "", "Files, folders, or names from 'lsys list'", inputs);
  flags.text("--out-dir", "DIR", "The folder for the outputs and manifest.jsonl", settings.folder);
  flags.value("--format", "F,F...", "Such as svg,png (default png)",
              [this](const std::string& text) {
                settings.formats.clear();
                for (const std::string_view name : split(text, ','))
                  settings.formats.emplace_back(trim(name));
              });
  flags.toggle("--skip-existing", "Resume: leave the outputs that are up to date",
               settings.skips_existing);
  flags.value("--parts", "N", "Write each figure as N ranges that adjoin",
              [this](const std::string& text) {
                const std::uint64_t count = read_whole_number(text);
                if (count == 0 || count > kMostBatchJobs)
                  throw InputError(fmt::format("it takes from 1 to {}", kMostBatchJobs));
                settings.sweep.parts = count;
              });
  flags.toggle("--fixed-view", "One view for a system's whole sweep, for animations",
               settings.fixes_view);
  request.declare_with_sweep(flags, settings.sweep);
}

std::unique_ptr<Batch> BatchArguments::make_batch(const Options& options,
                                                  const Tuning& tuning) const {
  if (settings.folder.empty()) throw InputError("name the folder to write to, as in --out-dir out");
  BatchSettings full = settings;
  full.sweep.read_assignments();
  full.options = options;
  full.tuning = tuning;
  full.output = request.output("", "");
  if (request.has_random_seed()) full.sweep.seeds = {options.seed, 1, 1};

  std::vector<BatchInput> gathered =
      gather_inputs(inputs, request.entry, options.warn, request.presets);
  for (BatchInput& input : gathered) {
    if (input.system) request.apply_to(*input.system);
  }
  if (inputs.empty()) {
    System system = request.system();
    for (const auto& [name, steps] : full.sweep.constants)
      system.constants.emplace_back(name, steps.first);
    gathered.push_back({"--axiom", "inline", std::move(system), ""});
  }
  return std::make_unique<Batch>(std::move(gathered), std::move(full));
}

BatchReport::BatchReport(const BatchArguments& given, Batch& batch)
    : batch_(batch),
      jobs_(batch.size()),
      quiet_(given.request.quiet),
      bar_(progress_bar(quiet_)),
      progress_{"batch", "jobs", 0, static_cast<double>(batch.size())} {}

void BatchReport::add(std::size_t index, JobOutcome outcome) {
  if (!outcome.error.empty()) report(outcome.error);
  jobs_.at(index) = std::move(outcome.job);
  ++counts_[outcome.status];
  ++progress_.done;
  if (bar_) bar_(progress_);
}

int BatchReport::finish() {
  using Status = JobOutcome::Status;
  batch_.finish(jobs_);
  const std::size_t refused = counts_[Status::refused];
  const std::size_t failed = counts_[Status::failed];
  if (!quiet_) {
    report(fmt::format("{} done, {} skipped, {} failed", counts_[Status::ok],
                       counts_[Status::skipped], refused + failed));
  }
  return failed > 0 ? kFailure : refused > 0 ? kBadInput : 0;
}

const Command kBatch{"batch", "Export many systems, and sweeps of each",
                     "  lsys batch dragon bush --format svg,png -n 2:5 --out-dir out\n"
                     "  lsys batch plant_01 --angle 10:40:2.5 --fixed-view --out-dir frames\n"
                     "  lsys batch stochastic_plant --seed 1:100 --skip-existing --out-dir plants",
                     declare_batch};

}  // namespace lsys::cli
