// `lsys batch`: lsys-mpi reads the same arguments.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "batch/batch.hpp"
#include "cli/request.hpp"

namespace lsys::cli {

struct BatchArguments {
  Request request;
  std::vector<std::string> inputs;
  BatchSettings settings;

  void declare(const Flags& flags);
  std::unique_ptr<Batch> make_batch(const Options& options, const Tuning& tuning = {}) const;
};

/// Tells the user how a batch goes, and finishes it.
class BatchReport {
 public:
  BatchReport(const BatchArguments& given, Batch& batch);

  void add(std::size_t index, JobOutcome outcome);
  /// Returns the exit status.
  int finish();

 private:
  Batch& batch_;
  std::vector<std::string> jobs_;
  std::map<JobOutcome::Status, std::size_t> counts_;
  bool quiet_;
  ProgressSink bar_;
  Progress progress_;
};

}  // namespace lsys::cli
