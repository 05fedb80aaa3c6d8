// What `--backend auto` chooses, and by which rule.
#pragma once

#include <functional>
#include <string>

#include "plan/calibration.hpp"
#include "plan/plan.hpp"

namespace lsys {

/// What the choice needs to know of a job.
struct Workload {
  JobKind kind;
  double log_symbols;  ///< Those that it derives: of all generations, if it goes through them.
  bool is_for_window;
  bool looks_worth_a_gpu;  ///< By the built-in rule, which nobody has measured.

  /// `is_picture` matters only for Answer::output, where it tells a picture from an export.
  static Workload of(const Plan& plan, const Grammar& grammar, const LogSize& size, Answer answer,
                     bool is_picture);
};

struct BackendChoice {
  Backend backend;  ///< `automatic` means CUDA where it works, and else the CPU.
  std::string rule;
};

/// `describe_gpu` may be slow, so it is called only where the record's card would change the
/// choice.
BackendChoice choose_backend(const Workload& work, const StoredCalibration& stored,
                             const std::function<std::string()>& describe_gpu);

/// Why the record does not hold for this lsys and that GPU. Empty if it does.
std::string fault_of(const StoredCalibration& stored, const std::string& gpu);

}  // namespace lsys
