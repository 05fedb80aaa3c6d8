#include "batch/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <future>

#include "export/export.hpp"
#include "export/format.hpp"
#include "grammar/text.hpp"
#include "picture/frame.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

// A job within both limits needs no more memory than this.
constexpr double kLogSmallWord = 6;
constexpr double kSmallPicture = 1.1e6;
constexpr std::size_t kSmallJobBytes = 64 << 20;

JobOutcome outcome_of(JobOutcome::Status status, const std::string& fields,
                      const std::string& error = "") {
  constexpr std::array kNames{"ok", "skipped", "error", "error"};
  return {status, error,
          fmt::format(R"({{{}, "status": "{}"{}}})", fields,
                      kNames.at(static_cast<std::size_t>(status)),
                      error.empty() ? "" : R"(, "error": )" + json_string(error))};
}

std::string constants_field(const Combination& combination) {
  std::vector<std::string> members;
  members.reserve(combination.constants.size());
  for (const auto& [name, value] : combination.constants)
    members.push_back(fmt::format("{}: {}", json_string(name), value));
  return members.empty() ? "" : fmt::format(R"(, "constants": {{{}}})", fmt::join(members, ", "));
}

}  // namespace

Batch::Batch(std::vector<BatchInput> inputs, BatchSettings settings)
    : inputs_(std::move(inputs)), settings_(std::move(settings)), views_(inputs_.size()) {
  check_view(settings_.output.view);
  std::vector<std::string> formats;
  for (const std::string& name : settings_.formats) {
    const std::string_view known = format_of({.format = name}).name;
    if (std::find(formats.begin(), formats.end(), known) == formats.end())
      formats.emplace_back(known);
  }
  settings_.formats = formats;
  for (const BatchInput& input : inputs_) {
    first_jobs_.push_back(size() + (input.system ? settings_.sweep.size() : 1));
    if (size() > kMostBatchJobs)
      throw InputError(fmt::format("a batch has at most {} jobs", kMostBatchJobs));
  }
}

View Batch::view_for(std::size_t input) {
  if (!settings_.fixes_view) return settings_.output.view;
  const std::lock_guard lock(views_[input].mutex);
  if (views_[input].view) return *views_[input].view;
  const std::unique_lock alone(machine_);
  System system = inputs_[input].system.value();
  Options options = settings_.options;
  options.warn = {};
  if (has_lost_gpu_) options.backend = Backend::cpu;
  Outline all{.step = system.step};
  for (std::size_t index = 0; index < settings_.sweep.size(); ++index) {
    try {
      settings_.sweep[index].apply(system, options);
      all.box =
          all.box + Job(system, options, Answer::output, settings_.tuning).figure().outline().box;
    } catch (const InputError&) {
      continue;  // That job will report it.
    }
  }
  View view = settings_.output.view;
  const Frame frame = frame_figure(system, all, view);
  view.width = frame.width;
  view.height = frame.height;
  view.center = {frame.center_x, frame.center_y};
  view.scale = frame.scale;
  return views_[input].view.emplace(view);
}

std::string Batch::produce(const System& system, const Options& options,
                           const std::vector<Output>& outputs) {
  const auto write = [&](Job& job) {
    export_outputs(job, outputs);
    const Counts counts = job.counts();
    return fmt::format(R"(, "symbols": {}, "segments": {})",
                       job.for_text().word().counts().symbols.get_str(), counts.segments.get_str());
  };
  const View& view = outputs[0].view;
  if (1.0 * view.width * (view.height != 0 ? view.height : view.width) <= kSmallPicture) {
    const std::shared_lock sharing(machine_);
    Options on_one_thread = options;
    on_one_thread.threads = 1;
    Job job(system, on_one_thread, Answer::output, settings_.tuning);
    if (job.estimate().symbols <= kLogSmallWord) return write(job);
  }
  const std::unique_lock alone(machine_);
  Job job(system, options, Answer::output, settings_.tuning);
  return write(job);
}

JobOutcome Batch::run(std::size_t index) {
  using Status = JobOutcome::Status;
  const auto number = static_cast<std::size_t>(
      std::upper_bound(first_jobs_.begin(), first_jobs_.end(), index) - first_jobs_.begin() - 1);
  const BatchInput& input = inputs_[number];
  const auto identify = [&](const std::string& stem) {
    return fmt::format(R"("job": {}, "input": {})", json_string(stem), json_string(input.origin));
  };
  if (!input.system) return outcome_of(Status::refused, identify(input.stem), input.error);

  System system = *input.system;
  Options options = settings_.options;
  if (index > first_jobs_[number]) options.warn = {};  // Once for a sweep is enough.
  const Combination combination = settings_.sweep[index - first_jobs_[number]];
  const std::string stem = input.stem + combination.suffix;
  try {
    combination.apply(system, options);
  } catch (const InputError& error) {
    return outcome_of(Status::refused, identify(stem), error.what());
  }
  std::vector<std::string> names;
  std::vector<Output> outputs;
  for (const std::string& format : settings_.formats) {
    const std::string name = fmt::format("{}.{}", stem, format);
    names.push_back(json_string(name));
    Output output = settings_.output;
    output.path = std::filesystem::path(settings_.folder) / name;
    std::error_code error;
    if (!settings_.skips_existing || !std::filesystem::is_regular_file(output.path, error))
      outputs.push_back(output);
  }
  const std::string fields =
      fmt::format(R"({}, "name": {}, "iterations": {}, "angle": {}, "seed": {}{})", identify(stem),
                  json_string(system.name), system.iterations, system.angle, options.seed,
                  constants_field(combination));
  const std::string files = fmt::format(R"(, "outputs": [{}])", fmt::join(names, ", "));
  if (outputs.empty()) return outcome_of(Status::skipped, fields + files);
  try {
    std::string sizes;
    if (has_lost_gpu_) options.backend = Backend::cpu;
    with_recovery(options, [&](const Options& attempt) {
      if (attempt.backend != options.backend) has_lost_gpu_ = true;
      for (Output& output : outputs) output.view = view_for(number);
      sizes = produce(system, attempt, outputs);
    });
    return outcome_of(Status::ok, fields + files + sizes);
  } catch (const InputError& error) {
    return outcome_of(Status::refused, fields, fmt::format("{}: {}", stem, error.what()));
  } catch (const Error& error) {
    return outcome_of(Status::failed, fields, fmt::format("{}: {}", stem, error.what()));
  }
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
