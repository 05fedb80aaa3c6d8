#include "word/rule_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/base/random.hpp"

namespace lsys {
namespace {

bool is_of(const Alternative& rule, Phase phase) { return rule.production && rule.phase == phase; }

bool cuts_in(const Grammar& grammar, Phase phase) {
  return grammar.cutter && phase == Phase::production;
}

void add_pattern(const Grammar& grammar, const Word& word, std::uint16_t& captures,
                 Pieces<kernels::PatternItem>& patterns) {
  patterns.add();
  for (const Symbol symbol : word) {
    const kernels::PatternItem item{
        symbol, grammar.letters[symbol].arity > 0 ? ++captures : std::uint16_t{0}};
    patterns.extend({&item, 1});
  }
}

/// One program that stores every argument at its place among the successor's parameters.
void add_arguments(const Grammar& grammar, const Alternative& rule, std::size_t stride,
                   Pieces<kernels::Instruction>& code) {
  code.add();
  if (!rule.arguments.empty()) code.extend(rule.locals);
  auto argument = rule.arguments.begin();
  for (std::size_t module = 0; module < rule.successor.size(); ++module) {
    for (std::size_t k = 0; k < grammar.letters[rule.successor[module]].arity; ++k) {
      code.extend(*argument++);
      code.extend(Program{
          {.op = kernels::Op::store, .target = static_cast<std::uint32_t>(module * stride + k)}});
    }
  }
}

void add_copying(std::size_t arity, Pieces<kernels::Instruction>& code) {
  code.add();
  for (std::uint32_t k = 0; k < arity; ++k) {
    code.extend(
        Program{{kernels::Op::load, kernels::Operand::parameter, 0, static_cast<std::uint8_t>(k)},
                {.op = kernels::Op::store, .target = k}});
  }
}

/// The name of each symbol, as the draw of variants hashes it. Names go by spelling alone, so that
/// no word depends on how its symbols are numbered.
std::vector<std::uint64_t> names_of(const Grammar& grammar) {
  std::vector<std::uint64_t> names;
  names.reserve(grammar.letters.size());
  for (const Letter& letter : grammar.letters)
    names.push_back(kernels::name_number(letter.spelling));
  return names;
}

/// What the kind of the nearest neighbour tells of a context.
enum class Fit { no, maybe, yes };

Fit fit(const Word& context, std::uint32_t kind, const std::vector<std::uint8_t>& kind_of) {
  if (context.empty()) return Fit::yes;
  if (context[0] <= kClose) return Fit::maybe;
  if (kind_of[context[0]] != kind) return Fit::no;
  return kind != 0 && context.size() == 1 ? Fit::yes : Fit::maybe;
}

}  // namespace

Pieces<Symbol> RuleTables::successors(const Grammar& grammar, Phase phase) {
  Pieces<Symbol> table;
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol)
    table.add(Word{static_cast<Symbol>(symbol)});
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& rule : letter.alternatives) {
      if (is_of(rule, phase)) table.add(rule.successor);
    }
  }
  if (cuts_in(grammar, phase)) table.add();
  return table;
}

RuleTables::RuleTables(kernels::Memory& memory, const Grammar& grammar, Phase phase)
    : memory_(memory),
      grammar_(grammar),
      phase_(phase),
      variants_(grammar.has_variants() ? grammar.system.variants : 0) {
  const std::size_t stride = grammar.stride();
  std::vector<kernels::Rule> rules;
  std::vector<kernels::Piece> rules_of;
  Pieces<kernels::PatternItem> patterns;
  Pieces<kernels::Instruction> code;
  std::vector<std::uint8_t> ignored;
  bool is_fickle = false;
  for (const Letter& letter : grammar.letters) {
    ignored.push_back(letter.is_ignored ? 1 : 0);
    add_copying(letter.arity, code);
    rules.push_back({{}, {}, {}, code.pieces.back(), {}, 0, 0});
  }
  for (const Letter& letter : grammar.letters) {
    rules_of.push_back({static_cast<std::uint32_t>(rules.size()), 0});
    for (const Alternative& rule : letter.alternatives) {
      if (!is_of(rule, phase_)) continue;
      std::uint16_t captures = 0;
      add_pattern(grammar, rule.left, captures, patterns);
      add_pattern(grammar, rule.right, captures, patterns);
      code.add(rule.condition);
      add_arguments(grammar, rule, stride, code);
      code.add(rule.odds.empty() ? Program{} : rule.locals);
      code.extend(rule.odds);
      const bool goes_first =
          rule.has_context() && grammar.system.precedence == Precedence::context;
      rules.push_back({patterns.pieces.end()[-2], patterns.pieces.back(), code.pieces.end()[-3],
                       code.pieces.end()[-2], code.pieces.back(), rule.weight,
                       goes_first ? 0U : 1U});
      is_fickle |= rule.is_fickle;
      ++rules_of.back().length;
      productions_.push_back(*rule.production);
    }
  }
  if (!is_fickle && grammar.rounds_of(phase) > 1) {
    std::vector<kernels::Piece> firings(grammar.letters.size(), {0, 0});
    firings.resize(rules.size(), {0, 1});
    firings_.assign(firings);
  }
  if (cuts_in(grammar, phase)) {
    rules.emplace_back();
    add_cutting();
  }
  rules_.assign(rules);
  rules_of_.assign(rules_of);
  patterns_.assign(patterns.items);
  code_.assign(code.items);
  ignored_.assign(ignored);
  names_.assign(names_of(grammar));
  fault_.zeroed(1);
  add_lookup(rules_of);
}

void RuleTables::add_cutting() {
  std::vector<std::uint8_t> others(grammar_.letters.size(), 1);
  for (const Symbol symbol : {kOpen, kClose, grammar_.cutter.value_or(kOpen)}) others[symbol] = 0;
  all_but_cutter_.assign(others);
}

std::optional<kernels::Cutting> RuleTables::cutting() const {
  if (!cuts_in(grammar_, phase_)) return std::nullopt;
  return {{grammar_.cutter.value_or(kOpen), static_cast<kernels::Token>(rules_.size() - 1),
           all_but_cutter_.span()}};
}

void RuleTables::add_lookup(const std::vector<kernels::Piece>& rules_of) {
  constexpr std::size_t kMostEntries = 1 << 15;
  const std::vector<Letter>& letters = grammar_.letters;
  std::vector<std::uint8_t> kind_of(letters.size());
  for (std::size_t symbol = 0; symbol < letters.size(); ++symbol) {
    if (letters[symbol].is_ignored) kind_of[symbol] = kernels::RuleLookup::kSkipped;
  }
  for (const Letter& letter : letters) {
    for (const Alternative& rule : letter.alternatives) {
      if (!is_of(rule, phase_)) continue;
      for (const Word* context : {&rule.left, &rule.right}) {
        const bool has_room = kinds_ < kernels::RuleLookup::kMostKinds &&
                              letters.size() * (kinds_ + 1) * (kinds_ + 1) <= kMostEntries;
        if (has_room && !context->empty() && context->front() > kClose &&
            kind_of[context->front()] == 0) {
          kind_of[context->front()] = static_cast<std::uint8_t>(kinds_++);
        }
      }
    }
  }

  const auto token_for = [&](std::size_t symbol, std::uint32_t left, std::uint32_t right) {
    std::size_t token = rules_of[symbol].first;
    for (const Alternative& rule : letters[symbol].alternatives) {
      if (!is_of(rule, phase_)) continue;
      const Fit both = std::min(fit(rule.left, left, kind_of), fit(rule.right, right, kind_of));
      if (both == Fit::yes && rule.condition.empty() && rule.weight == 0) return token;
      if (both != Fit::no) return std::size_t{kernels::kUndecided};
      ++token;
    }
    return symbol;
  };
  std::vector<kernels::Token> lookup;
  for (std::size_t symbol = 0; symbol < letters.size(); ++symbol) {
    for (std::uint32_t pair = 0; pair < kinds_ * kinds_; ++pair)
      lookup.push_back(
          static_cast<kernels::Token>(token_for(symbol, pair / kinds_, pair % kinds_)));
  }
  are_complete_ = std::find(lookup.begin(), lookup.end(), kernels::kUndecided) == lookup.end();
  kind_of_.assign(kind_of);
  lookup_.assign(lookup);
}

void RuleTables::check_results(std::size_t generation) const {
  const std::uint32_t token = memory_.read(fault_.span(), 0);
  if (token == 0) return;
  throw InputError(
      grammar_.point_at(productions_.at(token - grammar_.letters.size()), 0,
                        fmt::format("a condition or parameter is not finite in generation {}",
                                    phase_ == Phase::production ? generation + 1 : generation)));
}

}  // namespace lsys
