#include "engine/rule_book.hpp"

#include <fmt/core.h>

namespace lsys {
namespace {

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
  auto argument = rule.arguments.begin();
  for (std::size_t module = 0; module < rule.successor.size(); ++module) {
    for (std::size_t k = 0; k < grammar.letters[rule.successor[module]].arity; ++k) {
      code.extend(*argument++);
      code.extend(Program{
          {.op = kernels::Op::store, .target = static_cast<std::uint32_t>(module * stride + k)}});
    }
  }
}

}  // namespace

Pieces<Symbol> RuleBook::successors(const Grammar& grammar) {
  Pieces<Symbol> table;
  for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol)
    table.add(Word{static_cast<Symbol>(symbol)});
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& rule : letter.alternatives) {
      if (rule.production) table.add(rule.successor);
    }
  }
  return table;
}

RuleBook::RuleBook(kernels::Memory& memory, const Grammar& grammar)
    : memory_(memory), grammar_(grammar) {
  const std::size_t stride = grammar.arity();
  Pieces<kernels::Rule> rules;
  Pieces<kernels::PatternItem> patterns;
  Pieces<kernels::Instruction> code;
  std::vector<std::uint8_t> ignored;
  for (const Letter& letter : grammar.letters) {
    ignored.push_back(letter.is_ignored ? 1 : 0);
    rules.add();
    for (const Alternative& rule : letter.alternatives) {
      if (!rule.production) continue;
      std::uint16_t captures = 0;
      add_pattern(grammar, rule.left, captures, patterns);
      add_pattern(grammar, rule.right, captures, patterns);
      code.add(rule.condition);
      add_arguments(grammar, rule, stride, code);
      const std::uint32_t left = rule.left.empty() ? 0 : rule.left[0];
      const std::uint32_t right = rule.right.empty() || rule.right[0] <= kClose ? 0 : rule.right[0];
      const kernels::Rule flat{patterns.pieces.end()[-2],
                               patterns.pieces.back(),
                               code.pieces.end()[-2],
                               code.pieces.back(),
                               rule.weight,
                               left << 16 | right,
                               (left != 0 ? 0xFFFF0000 : 0) | (right != 0 ? 0xFFFF : 0),
                               rule.condition.empty() && rule.left.size() <= 1 &&
                                   rule.right.size() == (right != 0 ? 1U : 0U)};
      rules.extend({&flat, 1});
      productions_.push_back(*rule.production);
    }
  }
  rules_of_.assign(rules.pieces);
  rules_.assign(rules.items);
  patterns_.assign(patterns.items);
  code_.assign(code.items);
  ignored_.assign(ignored);
  fault_.zeroed(1);
}

void RuleBook::check_results(std::size_t generation) const {
  const std::uint32_t token = memory_.read(fault_.span(), 0);
  if (token == 0) return;
  throw InputError(grammar_.point_at(
      productions_.at(token - grammar_.letters.size()), 0,
      fmt::format("a condition or parameter is not finite in generation {}", generation)));
}

}  // namespace lsys
