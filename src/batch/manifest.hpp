#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "batch/batch.hpp"
#include "export/output_file.hpp"

namespace lsys {

/// FOLDER/manifest.jsonl: a line per job, in the jobs' order.
class Manifest {
 public:
  /// Fails at once if the folder cannot be written.
  Manifest(const std::string& folder, std::size_t jobs);

  void record(std::size_t index, JobOutcome outcome) { outcomes_.at(index) = std::move(outcome); }
  std::size_t count(JobOutcome::Status status) const;

  /// Keeps what an earlier batch recorded of other jobs, and of those that this one skipped.
  void commit();

 private:
  std::string path_;
  OutputFile file_;
  std::vector<JobOutcome> outcomes_;
};

}  // namespace lsys
