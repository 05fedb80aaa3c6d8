#pragma once

#include <functional>
#include <string>

#include "cli/command.hpp"
#include "job/job.hpp"
#include "request/flag_values.hpp"

namespace lsys::cli {

/// The shared flags of a command, whose warnings and progress go to the terminal.
class Request : public FlagValues {
 public:
  /// The system of FILE, or of the flags alone, with the flags applied.
  System system() const;
  /// Call it once: it draws the seed, if that is to be random.
  Options options() const;

  /// Runs `work` on the job that the flags describe, with a progress bar unless its result goes to
  /// the terminal too. Returns exit status 0.
  int with_job(Answer answer, const std::function<void(Job&)>& work,
               const std::string& result_path = "") const;
};

}  // namespace lsys::cli
