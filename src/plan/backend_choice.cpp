#include "plan/backend_choice.hpp"

#include <fmt/format.h>

#include "grammar/text.hpp"

namespace lsys {
namespace {

// A CPU derives this many symbols in about the time that a CUDA context takes to start.
constexpr double kLogWorthAGpu = 9;
constexpr double kLogFillsAGpu = 6;

bool walks_by_branches(const Plan& plan) {
  return plan.turtle == TurtleRoute::steered || plan.turtle == TurtleRoute::tree;
}

bool is_worth_a_gpu(const Plan& plan, const LogSize& size, Answer answer) {
  // Short generations are all launches and waits, and a walk by branches takes a launch for each
  // level of its branches.
  if (size.symbols <= kLogFillsAGpu || walks_by_branches(plan)) return false;
  // Cached blocks run at the speed of the host's memory, which a copy from a GPU is unlikely to
  // beat. A frame of the viewer needs no such copy.
  return answer == Answer::frames || (plan.is_stepwise && size.all_generations > kLogWorthAGpu);
}

JobKind kind_of(const Plan& plan, const Grammar& grammar, bool is_text, bool is_picture) {
  if (is_picture && plan.draws_any_depth())
    return plan.draws_solids() ? JobKind::deep_solid : JobKind::deep_picture;
  if (grammar.has_contexts()) return JobKind::contexts;
  if (!is_text && walks_by_branches(plan)) return JobKind::steered;
  if (!plan.is_stepwise) return JobKind::blocks;
  if (grammar.is_conditional) return JobKind::parameters;
  if (is_text) return JobKind::word;
  return plan.turtle == TurtleRoute::plane ? JobKind::plane : JobKind::space;
}

Backend gpu_if(bool wins) { return wins ? Backend::automatic : Backend::cpu; }

}  // namespace

Workload Workload::of(const Plan& plan, const Grammar& grammar, const LogSize& size, Answer answer,
                      bool is_picture) {
  const bool is_text = answer == Answer::word || answer == Answer::interpreted_word;
  const bool is_for_window = answer == Answer::frames;
  // The host spells a range of cached blocks on its own, however long the word.
  const double log_symbols = plan.is_stepwise ? size.all_generations
                             : is_text        ? -HUGE_VAL
                                              : size.symbols;
  const JobKind kind = kind_of(plan, grammar, is_text, is_picture || is_for_window);
  // Steered or not, a deep lit frame is many times as quick on a card, but one alone does not repay
  // the start.
  return {kind, log_symbols, is_for_window,
          kind == JobKind::deep_solid ? is_for_window : is_worth_a_gpu(plan, size, answer)};
}

std::string fault_of(const StoredCalibration& stored, const std::string& gpu) {
  if (!stored.exists) return "'lsys bench --calibrate' has not been run";
  if (!stored.calibration) return "the calibration is broken";
  if (stored.calibration->version != LSYS_VERSION)
    return "the calibration is of lsys " + printable(stored.calibration->version);
  if (stored.calibration->gpu != gpu)
    return "the calibration is of another GPU: " + printable(stored.calibration->gpu);
  return "";
}

BackendChoice choose_backend(const Workload& work, const StoredCalibration& stored,
                             const std::function<std::string()>& describe_gpu) {
  const auto built_in = [&](const std::string& fault) {
    return BackendChoice{gpu_if(work.looks_worth_a_gpu), "the built-in rule, since " + fault};
  };
  if (!stored.calibration) return built_in(fault_of(stored, ""));
  const BreakEven sizes = stored.calibration->kinds.at(work.kind);
  const double least = work.is_for_window ? sizes.running : sizes.with_start;
  const bool wins = std::isfinite(least) && work.log_symbols >= std::log10(least);
  const bool card_matters = wins || work.looks_worth_a_gpu;
  const std::string fault =
      fault_of(stored, card_matters ? describe_gpu() : stored.calibration->gpu);
  if (!fault.empty()) return built_in(fault);
  return {gpu_if(wins),
          fmt::format("the calibration: for '{}' the GPU {}", name_of(work.kind),
                      std::isfinite(least) ? fmt::format("wins from {:.2g} symbols", least)
                                           : "never wins")};
}

}  // namespace lsys
