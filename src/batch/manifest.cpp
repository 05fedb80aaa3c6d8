#include "batch/manifest.hpp"

#include <algorithm>
#include <fstream>
#include <unordered_map>

namespace lsys {
namespace {

/// Each record starts with its job's name, which holds no comma.
std::string_view job_of(std::string_view record) { return record.substr(0, record.find(',')); }

}  // namespace

Manifest::Manifest(const std::string& folder, std::size_t jobs)
    : path_(std::filesystem::path(folder) / "manifest.jsonl"), file_(path_, {}), outcomes_(jobs) {
  file_.open();
}

std::size_t Manifest::count(JobOutcome::Status status) const {
  return std::count_if(outcomes_.begin(), outcomes_.end(),
                       [&](const JobOutcome& outcome) { return outcome.status == status; });
}

void Manifest::commit() {
  std::unordered_map<std::string, JobOutcome*> by_job;
  for (JobOutcome& outcome : outcomes_) by_job.emplace(job_of(outcome.record), &outcome);
  std::ifstream earlier;
  if (std::error_code error; std::filesystem::is_regular_file(path_, error)) earlier.open(path_);
  for (std::string line; std::getline(earlier, line);) {
    const auto found = by_job.find(std::string(job_of(line)));
    if (found == by_job.end()) {
      file_.write(line + '\n');
    } else if (found->second->status == JobOutcome::Status::skipped &&
               line.ends_with(R"("status": "ok"})")) {
      found->second->record = line;
    }
  }
  for (const JobOutcome& outcome : outcomes_) file_.write(outcome.record + '\n');
  file_.commit();
}

}  // namespace lsys
