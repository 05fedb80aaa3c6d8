#include "batch/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <future>

#include "export/digest.hpp"
#include "export/format.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "job/outputs.hpp"
#include "readers/drawn_values.hpp"
#include "readers/json_writer.hpp"
#include "scene/frame.hpp"

namespace lsys {
namespace {

// A job within both limits needs no more memory than this.
constexpr double kLogSmallWord = 6;
constexpr double kSmallPicture = 1.1e6;
constexpr std::size_t kSmallJobBytes = 64 << 20;

std::filesystem::path canonical_path(const std::filesystem::path& path) {
  std::error_code error;
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
}

Record facts_of(const System& system, const Options& options, const Combination& combination) {
  Record facts;
  facts.set("name", json_string(system.name))
      .set("iterations", fmt::format("{}", generation_of(system)))
      .set("angle", fmt::format("{}", system.angle))
      .set("seed", std::to_string(options.seed));
  for (const auto& [flag, expression] : options.population.drawn) {
    const auto& angles = flag == kDrawnCamera ? system.style.camera : system.style.sun;
    if (angles && drawn_numbers(flag) > 1)
      facts.set(flag.substr(2), fmt::format("[{}, {}]", (*angles)[0], (*angles)[1]));
  }
  Record constants;
  for (const auto& [name, value] : combination.constants)
    constants.set(unquoted(json_string(name)), fmt::format("{}", value));
  for (const auto& [name, value] : system.constants) {
    if (std::ranges::count(options.population.drawn, name,
                           &std::pair<std::string, std::string>::first) > 0)
      constants.set(unquoted(json_string(name)), fmt::format("{}", value));
  }
  if (constants.text() != "{}") facts.set("constants", constants.text());
  return facts;
}

}  // namespace

Batch::Batch(std::vector<BatchInput> inputs, BatchSettings settings)
    : inputs_(std::move(inputs)), settings_(std::move(settings)) {
  check_view(settings_.output.view);
  for (const std::string& name : settings_.formats) {
    Output output = settings_.output;
    const Output named{.format = name};
    const Format& format = format_of(named);
    if (&format == &kDziFormat)
      throw InputError("a poster resumes without a batch; 'lsys render' writes one");
    if (settings_.sweep.parts && format.holds != Holds::geometry && format.holds != Holds::picture)
      throw InputError(
          fmt::format("--parts takes ranges of segments, which a .{} does not hold", format.name));
    output.format = format.name;
    if (std::ranges::count(outputs_, output.format, &Output::format) == 0)
      outputs_.push_back(output);
  }
  check_variations(outputs_);
  for (Output& output : outputs_) output = without_other_variations(output);
  for (const BatchInput& input : inputs_) {
    if (input.origin != "-") input_files_.insert(canonical_path(input.origin));
    for (const auto& file :
         input.system ? inputs_of(*input.system) : std::vector<std::filesystem::path>())
      input_files_.insert(canonical_path(file));
    states_.emplace_back().source = source_of(input, settings_.folder);
    first_jobs_.push_back(size() + (input.system ? settings_.sweep.size() : 1));
    if (size() > kMostBatchJobs)
      throw InputError(fmt::format("a batch has at most {} jobs", kMostBatchJobs));
  }
  manifest_ = std::make_unique<Manifest>(settings_.folder, settings_.options.warn);
  find_displaced_inputs();
}

/// Throws an InputError if the input cannot take the combination, but has set the suffix by then.
void Batch::prepare(Task& task, std::size_t combination) const {
  const BatchInput& input = inputs_[task.input];
  if (!input.system) throw InputError(input.error);
  const Combination values = settings_.sweep[combination];
  task.suffix = values.suffix;
  task.system = *input.system;
  task.options = settings_.options;
  if (combination > 0) task.options.warn = {};  // Once for a sweep is enough.
  values.apply(task.system, task.options);
  task.facts = facts_of(task.system, task.options, values);
  task.options.population.drawn.clear();
  task.part = values.part;
  task.figure = combination / settings_.sweep.parts.value_or(1);
  task.family = task.figure / (settings_.sweep.seeds ? settings_.sweep.seeds->count : 1);
}

/// This runs before any job does, so that all outputs of a sweep get the same stem in their names.
void Batch::find_displaced_inputs() {
  for (std::size_t input = 0; input < inputs_.size(); ++input) {
    if (!inputs_[input].system) continue;
    for (std::size_t i = 0; i < settings_.sweep.size() && !states_[input].is_displaced; ++i) {
      if (!manifest_->mentions(inputs_[input].stem + settings_.sweep[i].suffix)) continue;
      try {
        Task task{input};
        prepare(task, i);
        claim_for(task);
      } catch (const InputError&) {
        continue;  // That job will report it.
      }
    }
  }
}

Claim Batch::claim_for(const Task& task) {
  using Holder = Manifest::Holder;
  const BatchInput& input = inputs_[task.input];
  InputState& state = states_[task.input];
  Claim claim{input.stem + task.suffix, input.origin, state.source, digest_of(task.system)};
  const Holder holder = manifest_->holder(claim);
  if (holder == Holder::other_input) state.is_displaced = true;
  if (holder == Holder::same_input || !state.is_displaced) return claim;
  std::uint64_t hash = hash_of_text(state.source);
  do {
    claim.job = with_hash(input.stem, hash++) + task.suffix;
  } while (manifest_->holder(claim) == Holder::other_input);
  return claim;
}

View Batch::view_for(std::size_t input) {
  if (!settings_.fixes_view) return settings_.output.view;
  const std::lock_guard lock(states_[input].mutex);
  if (states_[input].fixed_view) return *states_[input].fixed_view;
  const std::unique_lock alone(machine_);
  System system = inputs_[input].system.value();
  Options options = settings_.options;
  options.warn = {};
  if (has_lost_gpu_) options.backend = Backend::cpu;
  Overview all{.step = system.step};
  for (std::size_t index = 0; index < settings_.sweep.size();
       index += settings_.sweep.parts.value_or(1)) {
    try {
      settings_.sweep[index].apply(system, options);
      all.box = all.box + Job(system, options, Answer::output, settings_.tuning).overview().box;
    } catch (const InputError&) {
      continue;  // That job will report it.
    }
  }
  const Viewpoint& viewpoint = system.style.viewpoint;
  View view = zoomed_as(settings_.output.view, viewpoint);
  const Frame frame = frame_figure(system, all, view, viewpoint.rotation);
  view.width = frame.width;
  view.height = frame.height;
  if (viewpoint.center.empty() && viewpoint.at.empty())
    view.center = {frame.center_x, frame.center_y};
  view.scale = frame.scale;
  return states_[input].fixed_view.emplace(view);
}

std::deque<OutputFile> Batch::write(Task& task, Job& job, const std::vector<Output>& outputs) {
  Common<FigureCounts>& common = states_[task.input].counts;
  std::shared_ptr<const FigureCounts> counts = common.of(task.figure);
  const auto count = [&] {
    if (counts) return;
    counts = std::make_shared<FigureCounts>(FigureCounts{task.part ? job.range_length() : 0,
                                                         job.all_segments(),
                                                         job.for_text().word().counts().symbols});
    common.keep(task.figure, counts);
  };
  if (task.part) {
    count();
    const auto start_of = [&](std::size_t part) {
      return mpz_class(counts->range_length * part / settings_.sweep.parts.value()).get_str();
    };
    const Range range{start_of(*task.part), start_of(*task.part + 1)};
    task.facts.set("range", fmt::format("[{}, {}]", range.from, range.to));
    job.select(range);
  }
  std::deque<OutputFile> files = draft_outputs(job, outputs, /*keeps_checksums=*/true);
  count();
  task.facts.set("segments", counts->segments.get_str()).set("symbols", counts->symbols.get_str());
  return files;
}

std::deque<OutputFile> Batch::produce(Task& task, const Options& options,
                                      const std::vector<Output>& outputs) {
  const System& system = task.system;
  const View& view = outputs[0].view;
  if (1.0 * view.width * (view.height != 0 ? view.height : view.width) <= kSmallPicture) {
    const std::shared_lock sharing(machine_);
    Options on_one_thread = options;
    on_one_thread.threads = 1;
    Tuning tuning = settings_.tuning;
    tuning.growth = states_[task.input].growth.of(task.family);
    Job job(system, on_one_thread, Answer::output, tuning);
    if (!tuning.growth) states_[task.input].growth.keep(task.family, job.growth_to_share());
    if (job.estimate().symbols <= kLogSmallWord) return write(task, job, outputs);
  }
  const std::unique_lock alone(machine_);
  Job job(system, options, Answer::output, settings_.tuning);
  return write(task, job, outputs);
}

/// Returns nothing if another batch has taken the job's name meanwhile.
std::optional<JobOutcome::Status> Batch::complete(Task task, const Claim& claim) {
  std::vector<PlannedFile> planned;
  std::deque<OutputFile> files;
  if (has_lost_gpu_) task.options.backend = Backend::cpu;
  with_recovery(task.options, [&](const Options& attempt) {
    if (attempt.backend != task.options.backend) has_lost_gpu_ = true;
    planned.clear();
    std::vector<Output> outputs;
    for (Output output : outputs_) {
      output.view = view_for(task.input);
      const PlannedFile file{claim.job + '.' + output.format, digest_of(output, attempt)};
      if (settings_.skips_existing && manifest_->is_up_to_date(claim, file)) continue;
      output.path = std::filesystem::path(settings_.folder) / file.name;
      if (input_files_.contains(canonical_path(output.path)))
        throw InputError(in_quotes(output.path) +
                         " is an input of this batch; name another --out-dir");
      outputs.push_back(output);
      planned.push_back(file);
    }
    if (!outputs.empty()) files = produce(task, attempt, outputs);
  });
  if (files.empty()) {
    manifest_->forget_errors(claim);
    return JobOutcome::Status::skipped;
  }
  const Manifest::Added added =
      manifest_->add_outputs(claim, task.facts, planned, files, settings_.skips_existing);
  if (added == Manifest::Added::name_is_taken) return std::nullopt;
  return added == Manifest::Added::some ? JobOutcome::Status::ok : JobOutcome::Status::skipped;
}

JobOutcome Batch::run(std::size_t index) {
  using Status = JobOutcome::Status;
  Task task{static_cast<std::size_t>(
      std::upper_bound(first_jobs_.begin(), first_jobs_.end(), index) - first_jobs_.begin() - 1)};
  const BatchInput& input = inputs_[task.input];
  std::optional<Claim> claim;
  const auto failure = [&](Status status, const Error& error) {
    const std::string cause = (claim ? claim->job + ": " : "") + error.what();
    if (!claim) claim = {input.stem + task.suffix, input.origin, states_[task.input].source};
    manifest_->add_error(*claim, task.facts, cause);
    return JobOutcome{status, cause, claim->job};
  };
  try {
    prepare(task, index - first_jobs_[task.input]);
    for (;;) {
      if (const auto status = complete(task, claim.emplace(claim_for(task))))
        return {*status, "", claim->job};
    }
  } catch (const InputError& error) {
    return failure(Status::refused, error);
  } catch (const Error& error) {
    return failure(Status::failed, error);
  }
}

void Batch::finish(const std::vector<std::string>& jobs) {
  std::vector<std::string> sources;
  sources.reserve(states_.size());
  for (const InputState& state : states_) sources.push_back(state.source);
  manifest_->tidy(jobs, sources);
}

void Batch::run_all(const std::function<void(std::size_t, JobOutcome)>& finished) {
  std::atomic<std::size_t> next = 0;
  std::mutex reporting;
  const auto work = [&] {
    for (std::size_t index = next++; index < size(); index = next++) {
      JobOutcome outcome = run(index);
      const std::lock_guard lock(reporting);
      finished(index, std::move(outcome));
    }
  };
  // Plain threads rather than TBB's, which a large job needs while the others wait for it.
  const std::size_t threads =
      std::min<std::size_t>({Workers(settings_.options.threads).count(),
                             settings_.options.memory / kSmallJobBytes, size()});
  std::vector<std::future<void>> others;
  for (std::size_t i = 1; i < threads; ++i) others.push_back(std::async(std::launch::async, work));
  work();
  for (auto& other : others) other.get();
}

}  // namespace lsys
