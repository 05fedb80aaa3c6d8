// Successors as the turtle's steps: see kernels/tree/tree.hpp.
#pragma once

#include <map>
#include <optional>

#include "grammar/recorder.hpp"
#include "kernels/tree/tree.hpp"
#include "word/derivation.hpp"

namespace lsys {

/// What the output of a tree is to hold.
struct TreeContent {
  Content content;
  bool with_attributes;
};

/// Where a module of a successor has its parameters: among its node's values, or else a constant.
struct ModuleSource {
  Symbol symbol;
  std::uint32_t values = kernels::kAbsent;
  std::uint32_t slot = kernels::kAbsent;  ///< Among its node's, if it is a bud.
  bool has_turn = false;                  ///< Whether a cosine and a sine follow its parameter.
  double constant = 0;
};

/// Any word can be appended as a template, and so can be the root of a tree.
class Templates {
 public:
  /// The grammar must outlive it.
  Templates(const Grammar& grammar, TreeContent content);

  /// The last phase that has a rule for it, with the decomposition counted as the first.
  std::optional<std::uint8_t> last_phase(Symbol symbol) const { return last_phases_[symbol]; }

  /// Appends the steps and the buds. Only a root may have brackets without a partner.
  kernels::Template add(std::span<const ModuleSource> modules, kernels::TreeStep::Kind ending);
  /// Drops all but the rules' own.
  void drop_roots();

  /// The modules of the rule whose template starts with that step.
  std::span<const ModuleSource> modules_at(std::uint32_t first_step) const {
    return modules_.at(first_step);
  }

  std::vector<kernels::TreeStep> steps;
  std::vector<kernels::BudTemplate> buds;
  std::vector<kernels::Instruction> code;
  /// By phase, and then by the token of a RuleTables.
  std::array<std::vector<kernels::Template>, kPhases> rules;

 private:
  kernels::Template add_rule(const Alternative& rule);
  /// Returns its records.
  std::uint32_t add_command(const ModuleSource& module);

  const Grammar& grammar_;
  TreeContent content_;
  std::vector<std::optional<std::uint8_t>> last_phases_;
  std::map<std::uint32_t, std::vector<ModuleSource>> modules_;
  std::vector<std::uint32_t> open_;  // The steps of the open branches.
  std::size_t steps_of_rules_ = 0;
  std::size_t buds_of_rules_ = 0;
};

/// As in kernels::Bud.
inline std::uint8_t rank_of(Phase phase) {
  return phase == Phase::decomposition ? 0 : static_cast<std::uint8_t>(phase);
}

}  // namespace lsys
