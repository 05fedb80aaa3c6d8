// Many systems, each over a sweep, into one folder.
#pragma once

#include <atomic>
#include <cstddef>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <set>
#include <shared_mutex>
#include <string>
#include <vector>

#include "batch/inputs.hpp"
#include "batch/manifest.hpp"
#include "batch/sweep.hpp"
#include "job/job.hpp"
#include "lsys/render.hpp"

namespace lsys {

struct BatchSettings {
  std::string folder;
  std::vector<std::string> formats;
  Sweep sweep;
  Output output;  ///< Its path and format are ignored.
  Options options;
  Tuning tuning;
  bool skips_existing = false;
  bool fixes_view = false;  ///< Gives a system's whole sweep one view, which holds every frame.
};

struct JobOutcome {
  enum class Status : char { ok, skipped, refused, failed };

  Status status;
  std::string error;
  std::string job;  ///< Its name in the manifest.
};

/// Jobs are numbered, so that any thread or process can run any of them.
class Batch {
 public:
  /// Fails at once if the folder cannot be written.
  Batch(std::vector<BatchInput> inputs, BatchSettings settings);

  std::size_t size() const { return first_jobs_.back(); }

  /// Safe to call from several threads. Small jobs then run side by side, and a large one waits
  /// to have the machine to itself.
  JobOutcome run(std::size_t index);

  /// Runs every job on this machine. `finished` is called by one thread at a time.
  void run_all(const std::function<void(std::size_t, JobOutcome)>& finished);

  /// Puts the manifest in the order of the jobs, whose names are given.
  void finish(const std::vector<std::string>& jobs);

 private:
  /// The last of some value that the jobs of a group have in common.
  template <class Value>
  class Common {
   public:
    std::shared_ptr<const Value> of(std::size_t group) {
      const std::lock_guard lock(mutex_);
      return group == group_ ? value_ : nullptr;
    }
    void keep(std::size_t group, std::shared_ptr<const Value> value) {
      const std::lock_guard lock(mutex_);
      group_ = group;
      value_ = std::move(value);
    }

   private:
    std::mutex mutex_;
    std::size_t group_ = 0;
    std::shared_ptr<const Value> value_;
  };

  /// Without a graph, each of these takes a derivation.
  struct FigureCounts {
    mpz_class range_length;
    mpz_class segments;
    mpz_class symbols;
  };

  struct InputState {
    std::string source;
    /// Whether another input has some of its names, so that it takes other ones.
    std::atomic<bool> is_displaced = false;
    std::mutex mutex;
    std::optional<View> fixed_view;
    Common<Growth> growth;        ///< By family.
    Common<FigureCounts> counts;  ///< By figure.
  };

  /// One input with one combination of the sweep.
  struct Task {
    std::size_t input;
    System system{};
    Options options{};
    std::string suffix{};
    Record facts{};
    std::size_t family = 0;  ///< Its jobs differ only in their seeds and parts.
    std::size_t figure = 0;  ///< Its jobs differ only in their parts.
    std::optional<std::size_t> part{};
  };

  void prepare(Task& task, std::size_t combination) const;
  void find_displaced_inputs();
  Claim claim_for(const Task& task);
  View view_for(std::size_t input);
  std::deque<OutputFile> write(Task& task, Job& job, const std::vector<Output>& outputs);
  std::deque<OutputFile> produce(Task& task, const Options& options,
                                 const std::vector<Output>& outputs);
  std::optional<JobOutcome::Status> complete(Task task, const Claim& claim);

  std::vector<BatchInput> inputs_;
  BatchSettings settings_;
  std::vector<Output> outputs_;             // One for each format, without a path.
  std::vector<std::size_t> first_jobs_{0};  // By input, and one more.
  std::deque<InputState> states_;
  std::set<std::filesystem::path> input_files_;
  std::unique_ptr<Manifest> manifest_;
  std::shared_mutex machine_;
  std::atomic<bool> has_lost_gpu_ = false;
};

}  // namespace lsys
