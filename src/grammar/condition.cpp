#include "grammar/condition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "grammar/text.hpp"

namespace lsys {
namespace {

using kernels::Instruction;
using kernels::Op;
using kernels::Operand;

constexpr std::size_t kMostLocals = 14;
constexpr int kDeepestBlock = 50;

/// The end of the ')' that closes the '(' which `text` starts with.
std::size_t end_of_parentheses(Passage text) {
  for (std::size_t at = 0, depth = 0; text.text.starts_with('(') && at < text.text.size(); ++at) {
    depth += text.text[at] == '(' ? 1 : 0;
    if (text.text[at] == ')' && --depth == 0) return at + 1;
  }
  throw TextFault(text.offset, "expected a test in parentheses");
}

/// Lanes cannot branch, so each assignment under an `if` is a choice between two values.
class BlockCompiler {
 public:
  BlockCompiler(Scope& scope, Program& code) : scope_(scope), code_(code) {}

  /// Compiles the block that `text` may start with, and returns what follows.
  Passage after_block(Passage text) {
    return text.text.starts_with('{') ? after_statement(text, {.op = Op::load, .constant = 1}, 0)
                                      : text;
  }

 private:
  /// `is_run` loads whether the statement is run.
  Passage after_statement(Passage text, Instruction is_run, int depth) {
    if (depth > kDeepestBlock) throw TextFault(text.offset, "these statements are nested too deep");
    if (text.text.starts_with('{')) {
      Passage rest = trimmed(text, 1);
      while (!rest.text.starts_with('}')) {
        if (rest.text.empty()) throw TextFault(text.offset, "this '{' is never closed");
        rest = after_statement(rest, is_run, depth + 1);
      }
      return trimmed(rest, 1);
    }
    const std::string_view word = first_word(text.text);
    const Passage rest = trimmed(text, word.size());
    if (word == "if" && !rest.text.starts_with('=')) return after_choice(rest, is_run, depth);
    const std::size_t end = std::min(text.text.find_first_of(";}"), text.text.size());
    if (end > 0) assign(trimmed(text, 0, end), is_run);
    return trimmed(text, text.text.substr(end).starts_with(';') ? end + 1 : end);
  }

  Passage after_choice(Passage text, Instruction is_run, int depth) {
    const std::size_t end = end_of_parentheses(text);
    const Program test = compile_expression(text.text.substr(0, end), text.offset, scope_);
    Instruction holds = test[0];
    if (!is_constant(test) || is_run.operand != Operand::constant || is_run.constant == 0) {
      const Program both = choose(is_run, test, {{Op::load}}, free_slot());
      save(both, holds = new_local(text));
    }
    const Passage rest = after_statement(trimmed(text, end), holds, depth + 1);
    if (first_word(rest.text) != "else") return rest;
    Program fails = choose(holds, {{Op::load}}, {is_run}, free_slot());
    if (is_constant(fails)) holds = fails[0];
    if (!is_constant(fails)) save(fails, holds);
    return after_statement(trimmed(rest, 4), holds, depth + 1);
  }

  void assign(Passage statement, Instruction is_run) {
    const std::string name(statement.text.substr(0, end_of_name(statement.text)));
    const Passage rest = trimmed(statement, name.size());
    if (name.empty() || !rest.text.starts_with('=') || rest.text.starts_with("==")) {
      if (name == "while" || name == "do")
        throw TextFault(statement.offset,
                        in_quotes(name) +
                            " is a loop, which lsys does not have; write a rule that calls itself");
      if (scope_.is_cpfg || name == "srand") return;  // The random numbers are lsys's own.
      throw TextFault(statement.offset,
                      "braces hold only assignments such as 'u = t+1;', and 'if'");
    }
    Program value = compile_expression(rest.text.substr(1), rest.offset + 1, scope_);
    Instruction& load = scope_.names.try_emplace(name, Instruction{Op::load}).first->second;
    value = choose(is_run, std::move(value), {load}, free_slot());
    if (value.size() == 1 && value[0].operand != Operand::local) {
      load = value[0];
      return;
    }
    if (load.operand != Operand::local) load = new_local(statement);
    save(value, load);
  }

  std::uint8_t free_slot() const { return static_cast<std::uint8_t>(scope_.locals); }

  Instruction new_local(Passage place) {
    if (scope_.locals == kMostLocals)
      throw TextFault(place.offset,
                      fmt::format("a rule has at most {} local variables and tests", kMostLocals));
    return {.op = Op::load,
            .operand = Operand::local,
            .index = static_cast<std::uint8_t>(scope_.locals++)};
  }

  void save(const Program& value, Instruction local) {
    code_.insert(code_.end(), value.begin(), value.end());
    code_.push_back({.op = Op::spill, .index = local.index});
  }

  Scope& scope_;
  Program& code_;
};

}  // namespace

Condition compile_condition(std::string_view text, Scope& scope) {
  Condition condition;
  BlockCompiler blocks(scope, condition.locals);
  Passage rest = blocks.after_block(trimmed({text, 0}));
  const Passage test = trimmed(rest, 0, rest.text.find('{'));
  if (!test.text.empty() && test.text != "*") {
    condition.test = condition.locals;
    std::ranges::copy(compile_expression(test.text, test.offset, scope),
                      std::back_inserter(condition.test));
  }
  rest = blocks.after_block(trimmed(rest, test.text.size()));
  if (!rest.text.empty()) throw TextFault(rest.offset, "expected the arrow here");
  return condition;
}

}  // namespace lsys
