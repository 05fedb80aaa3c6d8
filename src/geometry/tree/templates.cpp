#include "geometry/tree/templates.hpp"

#include "grammar/expression.hpp"
#include "kernels/turtle/space.hpp"

namespace lsys {
namespace {

using kernels::kAbsent;
using StepKind = kernels::TreeStep::Kind;

bool only_paints(Action action) {
  constexpr std::array kPaints{Action::narrow,     Action::set_width, Action::add_colour,
                               Action::set_colour, Action::add_width, Action::set_pens};
  return std::ranges::count(kPaints, action) > 0;
}

}  // namespace

Templates::Templates(const Grammar& grammar, TreeContent content)
    : grammar_(grammar), content_(content), last_phases_(grammar.letters.size()) {
  for (std::size_t symbol = kClose + 1; symbol < grammar.letters.size(); ++symbol) {
    for (const Alternative& rule : grammar.letters[symbol].alternatives) {
      if (rule.production && grammar.rounds_of(rule.phase) > 0)
        last_phases_[symbol] = std::max(last_phases_[symbol].value_or(0), rank_of(rule.phase));
    }
  }
  for (auto& of_phase : rules) of_phase.resize(grammar.letters.size());
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& rule : letter.alternatives) {
      if (rule.production) rules.at(static_cast<std::size_t>(rule.phase)).push_back(add_rule(rule));
    }
  }
  steps_of_rules_ = steps.size();
  buds_of_rules_ = buds.size();
}

kernels::Template Templates::add_rule(const Alternative& rule) {
  const auto first_instruction = static_cast<std::uint32_t>(code.size());
  std::vector<ModuleSource> modules;
  std::uint32_t values = 0;
  std::uint32_t slots = 0;
  auto argument = rule.arguments.begin();
  for (const Symbol symbol : rule.successor) {
    const Letter& letter = grammar_.letters[symbol];
    const bool is_bud = last_phases_[symbol] >= rank_of(rule.phase);
    ModuleSource& module = modules.emplace_back(ModuleSource{symbol});
    if (is_bud) std::tie(module.values, module.slot) = std::pair(values, slots++);
    for (std::size_t k = 0; k < letter.arity; ++k, ++argument) {
      const bool is_obeyed = k == 0 && letter.command.takes_parameter;
      if (!is_bud && is_constant(*argument) && std::isfinite(argument->front().constant)) {
        if (is_obeyed) module.constant = argument->front().constant;
        continue;
      }
      std::uint32_t target = kAbsent;  // It is still checked.
      if (is_bud) {
        target = values++;
      } else if (is_obeyed) {
        module.has_turn = kernels::Space::takes_angle(letter.command.action) &&
                          std::abs(letter.command.amount) == 1;
        module.values = std::exchange(values, values + (module.has_turn ? 3 : 1));
        target = module.values | (module.has_turn ? kernels::kWithTurn : 0);
      }
      if (code.size() == first_instruction)
        code.insert(code.end(), rule.locals.begin(), rule.locals.end());
      code.insert(code.end(), argument->begin(), argument->end());
      code.push_back({.op = kernels::Op::store, .target = target});
    }
  }
  kernels::Template made = add(modules, StepKind::leave);
  made.arguments = {first_instruction, static_cast<std::uint32_t>(code.size()) - first_instruction};
  made.values = values;
  modules_[made.first_step] = std::move(modules);
  return made;
}

std::uint32_t Templates::add_command(const ModuleSource& module) {
  kernels::TreeStep step{.kind = StepKind::command,
                         .command = grammar_.letters[module.symbol].command};
  Command& command = step.command;
  for_each_record(content_.content, command, [&](kernels::Corner corner) {
    step.corners |= 1U << static_cast<unsigned>(corner);
  });
  const Action action = command.action;
  const bool is_idle =
      action == Action::none || (only_paints(action) && !content_.with_attributes) ||
      (action >= Action::open_polygon && action <= Action::close_polygon) || action == Action::tag;
  if (is_idle && step.corners == 0) return 0;
  if (std::exchange(command.takes_parameter, false)) {
    step.value = module.values;
    if (step.value == kAbsent) command.amount *= module.constant;
  }
  const bool bends = grammar_.system.tropism.value_or(std::array<double, 4>{})[3] != 0;
  if (action == Action::draw && step.corners == 1 && !bends) step.kind = StepKind::draw;
  if (step.corners == 0 && (action == Action::move || (action == Action::draw && !bends)))
    step.kind = StepKind::move;
  if (kernels::Space::takes_angle(action) && (step.value == kAbsent || module.has_turn)) {
    step.kind = action == Action::turn    ? StepKind::turn
                : action == Action::pitch ? StepKind::pitch
                                          : StepKind::roll;
    step.turn = kernels::quick_unit_vector(command.amount);
  }
  steps.push_back(step);
  return static_cast<std::uint32_t>(std::popcount(step.corners));
}

kernels::Template Templates::add(std::span<const ModuleSource> modules, StepKind ending) {
  const auto next_step = [&] { return static_cast<std::uint32_t>(steps.size()); };
  kernels::Template made{.first_step = next_step(),
                         .length = static_cast<std::uint32_t>(modules.size()),
                         .buds = {static_cast<std::uint32_t>(buds.size()), 0}};
  open_.clear();
  for (std::uint32_t index = 0; index < modules.size(); ++index) {
    const ModuleSource& module = modules[index];
    if (module.symbol == kOpen) {
      open_.push_back(next_step());
      steps.push_back(
          {.kind = StepKind::save, .records = made.records, .slots = {made.buds.length, 0}});
    } else if (module.symbol == kClose && open_.empty()) {
      steps.push_back({.kind = StepKind::restore});
    } else if (module.symbol == kClose) {
      kernels::TreeStep& branch = steps[open_.back()];
      open_.pop_back();
      branch.kind = StepKind::branch;
      branch.after = next_step();
      branch.records = made.records - branch.records;
      branch.slots.length = made.buds.length - branch.slots.first;
      ++made.branches;
    } else if (module.slot == kAbsent) {
      made.records += add_command(module);
    } else {
      const std::uint32_t own = next_step();
      steps.push_back({.kind = StepKind::bud, .slots = {made.buds.length++, 1}});
      buds.push_back(
          {{index, module.values, 0, 0, module.symbol, last_phases_[module.symbol].value_or(0)},
           add_command(module)});
      steps[own].after = next_step();
    }
  }
  steps.push_back({.kind = ending});
  return made;
}

void Templates::drop_roots() {
  steps.resize(steps_of_rules_);
  buds.resize(buds_of_rules_);
}

}  // namespace lsys
