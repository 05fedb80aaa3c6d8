#include "grammar/condition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "grammar/text.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostLocals = 14;

void assign(Passage statement, Scope& scope, Program& code) {
  using kernels::Operand;
  const std::string name(statement.text.substr(0, end_of_name(statement.text)));
  const Passage rest = trimmed(statement, name.size());
  if (name.empty() || !rest.text.starts_with('=') || rest.text.starts_with("==")) {
    throw TextFault(statement.offset,
                    "braces hold only assignments such as 'u = t+1;'; for a choice, write a rule "
                    "for each case");
  }
  const Program value = compile_expression(rest.text.substr(1), rest.offset + 1, scope);
  kernels::Instruction& load = scope.names[name];
  if (value.size() == 1 && value[0].operand != Operand::local) {
    load = value[0];
    return;
  }
  if (load.operand != Operand::local) {
    if (scope.locals == kMostLocals) {
      throw TextFault(statement.offset,
                      fmt::format("a rule has at most {} local variables", kMostLocals));
    }
    load = {.op = kernels::Op::load,
            .operand = Operand::local,
            .index = static_cast<std::uint8_t>(scope.locals++)};
  }
  std::ranges::copy(value, std::back_inserter(code));
  code.push_back({.op = kernels::Op::spill, .index = load.index});
}

/// Compiles the block that `text` may start with, and returns what follows.
Passage after_block(Passage text, Scope& scope, Program& code) {
  if (!text.text.starts_with('{')) return text;
  const std::size_t close = text.text.find('}');
  if (close == std::string_view::npos) throw TextFault(text.offset, "this '{' is never closed");
  for (std::size_t start = 1; start < close;) {
    const std::size_t end = std::min(text.text.find(';', start), close);
    if (const Passage statement = trimmed(text, start, end); !statement.text.empty())
      assign(statement, scope, code);
    start = end + 1;
  }
  return trimmed(text, close + 1);
}

}  // namespace

Condition compile_condition(std::string_view text, Scope& scope) {
  Condition condition;
  Passage rest = after_block(trimmed({text, 0}), scope, condition.locals);
  const Passage test = trimmed(rest, 0, rest.text.find('{'));
  if (!test.text.empty() && test.text != "*") {
    condition.test = condition.locals;
    std::ranges::copy(compile_expression(test.text, test.offset, scope),
                      std::back_inserter(condition.test));
  }
  rest = after_block(trimmed(rest, test.text.size()), scope, condition.locals);
  if (!rest.text.empty()) throw TextFault(rest.offset, "expected the arrow here");
  return condition;
}

}  // namespace lsys
