#include "grammar/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <iterator>
#include <numbers>

#include "grammar/keyword.hpp"
#include "grammar/splines.hpp"
#include "grammar/text.hpp"
#include "kernels/rewrite/bytecode.hpp"

namespace lsys {
namespace {

using kernels::Instruction;
using kernels::Op;
using kernels::Operand;

constexpr std::size_t kMostExpressionNesting = 100;
constexpr int kPowerRank = 6;
// Functions are expanded where they are called, so a few lines could otherwise take forever.
constexpr std::size_t kMostExpansion = 200'000;  // In instructions.

struct Infix {
  std::u32string_view spelling;
  Op op;
  int rank;
};

// Longer spellings first. The book writes `=`, `&` and `|` singly.
constexpr std::array<Infix, 24> kInfixes{
    {{U"||", Op::either, 1},        {U"|", Op::either, 1},          {U"&&", Op::both, 2},
     {U"&", Op::both, 2},           {U"<=", Op::less_equal, 3},     {U"≤", Op::less_equal, 3},
     {U">=", Op::greater_equal, 3}, {U"≥", Op::greater_equal, 3},   {U"==", Op::equal, 3},
     {U"!=", Op::unequal, 3},       {U"≠", Op::unequal, 3},         {U"=", Op::equal, 3},
     {U"<", Op::less, 3},           {U">", Op::greater, 3},         {U"+", Op::add, 4},
     {U"-", Op::subtract, 4},       {U"**", Op::power, kPowerRank}, {U"*", Op::multiply, 5},
     {U"∗", Op::multiply, 5},       {U"×", Op::multiply, 5},        {U"/", Op::divide, 5},
     {U"%", Op::modulo, 5},         {U"^", Op::power, kPowerRank},  {U"∧", Op::power, kPowerRank}}};

constexpr std::array<std::pair<std::string_view, Op>, 23> kFunctions{
    {{"abs", Op::abs},     {"fabs", Op::abs},    {"acos", Op::acos},  {"asin", Op::asin},
     {"atan", Op::atan},   {"atan2", Op::atan2}, {"ceil", Op::ceil},  {"cos", Op::cos},
     {"exp", Op::exp},     {"floor", Op::floor}, {"ln", Op::log},     {"log", Op::log},
     {"log10", Op::log10}, {"max", Op::max},     {"min", Op::min},    {"mod", Op::modulo},
     {"pow", Op::power},   {"round", Op::round}, {"sign", Op::sign},  {"sin", Op::sin},
     {"sqrt", Op::sqrt},   {"tan", Op::tan},     {"trunc", Op::trunc}}};

class Compiler {
 public:
  Compiler(std::string_view text, std::size_t offset, const Scope& scope,
           const Compiler* caller = nullptr)
      : text_(text),
        offset_(offset),
        scope_(scope),
        caller_(caller),
        nesting_(caller != nullptr ? caller->nesting_ : 0) {}

  Program compile() {
    Program program = expression(1, scope_.locals);
    skip_spaces();
    if (at_ < text_.size()) {
      const bool is_decimal_comma =
          text_[at_] == ',' && at_ + 1 < text_.size() && is_digit(text_[at_ + 1]);
      fail(is_decimal_comma    ? "unexpected ','; decimals take a point"
           : text_[at_] == ',' ? "expected one value, but more follows this ','"
                               : "expected an operator here");
    }
    return program;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw TextFault(offset_ + at_, cause); }

  void skip_spaces() {
    while (at_ < text_.size() && is_space(character_at(text_, at_).code))
      at_ += character_at(text_, at_).size;
  }

  bool accept(std::u32string_view spelling) {
    skip_spaces();
    std::size_t at = at_;
    for (const char32_t wanted : spelling) {
      if (at == text_.size()) return false;
      const Character character = character_at(text_, at);
      if ((is_dash(character.code) ? U'-' : character.code) != wanted) return false;
      at += character.size;
    }
    at_ = at;
    return true;
  }

  std::uint8_t checked_slot(std::size_t slot) const {
    if (slot >= kernels::kMostSpills) {
      fail(fmt::format("an expression can hold at most {} unfinished operations{}",
                       kernels::kMostSpills, scope_.locals > 0 ? " and local variables" : ""));
    }
    return static_cast<std::uint8_t>(slot);
  }

  /// `right` was compiled to leave `slot` and the slots below it alone.
  Program combine(Op op, Program left, const Program& right, std::size_t slot,
                  std::size_t where) const {
    if (is_constant(left) && is_constant(right)) {
      kernels::Numbers<1> result{};
      kernels::operate<1>(op, {left[0].constant}, {right[0].constant}, result);
      left[0].constant = result[0];
      if (!std::isfinite(left[0].constant))
        throw TextFault(offset_ + where, "the result of this is not finite");
    } else if (right.size() == 1) {
      left.push_back(right[0]);
      left.back().op = op;
    } else {
      const std::uint8_t index = checked_slot(slot);
      left.push_back({.op = Op::spill, .index = index});
      left.insert(left.end(), right.begin(), right.end());
      left.push_back({.op = op, .operand = Operand::spilled, .index = index});
    }
    return left;
  }

  Program apply(Op op, Program argument, std::size_t where) const {
    return combine(op, std::move(argument), {{Op::load}}, 0, where);
  }

  Program expression(int least_rank, std::size_t slot) {
    if (++nesting_ > kMostExpressionNesting) {
      fail(fmt::format("an expression is nested more than {} deep", kMostExpressionNesting));
    }
    Program left = operand(slot);
    for (;;) {
      skip_spaces();
      const std::size_t where = at_;
      const auto* const infix = std::find_if(
          kInfixes.begin(), kInfixes.end(), [&](const Infix& one) { return accept(one.spelling); });
      if (infix == kInfixes.end() || infix->rank < least_rank) {
        at_ = where;
        --nesting_;
        return left;
      }
      const Program right = expression(
          scope_.is_cpfg ? infix->rank + 1 : std::min(infix->rank + 1, kPowerRank), slot + 1);
      left = combine(infix->op, std::move(left), right, slot, where);
    }
  }

  Program operand(std::size_t slot) {
    skip_spaces();
    const std::size_t where = at_;
    if (accept(U"-")) return apply(Op::negate, expression(kPowerRank, slot), where);
    if (accept(U"!")) return apply(Op::is_zero, expression(kPowerRank, slot), where);
    if (accept(U"+")) return expression(kPowerRank, slot);
    if (accept(U"(")) return closed(expression(1, slot));
    if (end_of_name(text_, at_) > at_) return named(slot);

    double value = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error != std::errc{}) {
      fail(error == std::errc::result_out_of_range ? "this number is out of range"
                                                   : "expected a number, a name or '('");
    }
    at_ = static_cast<std::size_t>(end - text_.data());
    if (!accept(U"°")) accept(U"◦");
    return {{.op = Op::load, .constant = value}};
  }

  Program closed(Program inner) {
    if (!accept(U")")) fail("expected ')'");
    return inner;
  }

  Instruction draw(Op op) const {
    if (scope_.draws == nullptr) fail("only a rule or the axiom can take a random number");
    return {.op = op, .operand = Operand::random, .target = (*scope_.draws)++};
  }

  /// The rest of rand(), rand(b) or rand(a, b).
  Program uniform(std::size_t slot) {
    Instruction share = draw(Op::multiply);
    Program program = {{.op = Op::load, .constant = 1}};
    const bool is_bare = accept(U")");
    if (!is_bare) program = expression(1, slot);
    if (!is_bare && accept(U",")) {
      const std::uint8_t low = checked_slot(slot);
      program.push_back({.op = Op::spill, .index = low});
      std::ranges::copy(expression(1, slot + 1), std::back_inserter(program));
      program.push_back({.op = Op::subtract, .operand = Operand::local, .index = low});
      program.push_back(share);
      share = {.op = Op::add, .operand = Operand::local, .index = low};
    }
    program.push_back(share);
    return is_bare ? program : closed(program);
  }

  /// The rest of normal(mean, deviation), by the method of Box and Muller.
  Program normal(std::size_t slot, std::size_t where) {
    const Program radius{draw(Op::load),
                         {Op::negate},
                         {.op = Op::add, .constant = 1},
                         {Op::log},
                         {.op = Op::multiply, .constant = -2},
                         {Op::sqrt}};
    const Program cosine{draw(Op::load), {.op = Op::multiply, .constant = 360}, {Op::cos}};
    Program mean = expression(1, slot);
    if (!accept(U",")) fail("it takes a mean and a standard deviation");
    const Program spread =
        combine(Op::multiply, expression(1, slot + 1),
                combine(Op::multiply, radius, cosine, slot + 2, where), slot + 1, where);
    return closed(combine(Op::add, std::move(mean), spread, slot, where));
  }

  /// Compiles an argument into `code`, unless one instruction can load it. Returns that
  /// instruction.
  Instruction held(const Program& argument, Program& code, std::size_t& slot) const {
    if (argument.size() == 1) return argument[0];
    code.insert(code.end(), argument.begin(), argument.end());
    code.push_back({.op = Op::spill, .index = checked_slot(slot++)});
    return {.op = Op::load, .operand = Operand::local, .index = code.back().index};
  }

  /// Appends what has been expanded to `code`, and counts it.
  Program expanded(Program code, const Program& more) const {
    const Compiler* first = this;
    while (first->caller_ != nullptr) first = first->caller_;
    if ((first->expansion_ += more.size()) > kMostExpansion)
      fail(fmt::format("its functions expand to over {} operations", kMostExpansion));
    code.insert(code.end(), more.begin(), more.end());
    return code;
  }

  /// The rest of if(test, chosen, otherwise).
  Program choice(std::size_t slot) {
    const auto next = [&](std::size_t free) {
      if (!accept(U",")) fail("'if' takes a test and two values");
      return expression(1, free);
    };
    Program code;
    const Instruction test = held(expression(1, slot), code, slot);
    Program chosen = next(slot);
    const Program otherwise = next(slot + 1);
    return closed(expanded(code, choose(test, std::move(chosen), otherwise, checked_slot(slot))));
  }

  /// The rest of spline(x, points) or bspline(x, samples, points).
  Program spline(bool is_of_cpfg, std::size_t slot, std::size_t where) {
    const Program argument = expression(1, slot);
    std::vector<double> numbers;
    while (accept(U",")) {
      const Program number = expression(1, slot);
      if (!is_constant(number)) fail("the points of a spline must be constants");
      numbers.push_back(number[0].constant);
    }
    const std::size_t first = is_of_cpfg ? 1 : 0;
    if (numbers.size() % 2 != first) fail("each point of a spline takes an x and a y");
    std::vector<kernels::Vector2> points;
    for (std::size_t i = first; i < numbers.size(); i += 2)
      points.push_back({numbers[i], numbers[i + 1]});
    Program function;
    try {
      function = is_of_cpfg ? function_of_b_spline(points, numbers[0]) : monotone_spline(points);
    } catch (const InputError& error) {
      throw TextFault(offset_ + where, error.what());
    }
    Program whole = closed(expanded(argument, function));
    if (!is_constant(argument)) return whole;
    const auto none = [](const auto&... /*operand*/) { return kernels::kNoNumber; };
    return {{.op = Op::load, .constant = kernels::evaluate(whole, none, none)}};
  }

  /// The rest of a call of the scope's function of that number.
  Program call(std::size_t number, std::size_t slot, std::size_t where) {
    const Function& function = scope_.functions[number];
    Scope inner{{},
                0,
                scope_.draws,
                scope_.functions.first(number),
                scope_.outer != nullptr ? scope_.outer : &scope_,
                scope_.is_cpfg};
    const std::string count =
        fmt::format("{} takes {} argument{}", in_quotes(function.name), function.parameters.size(),
                    function.parameters.size() == 1 ? "" : "s");
    Program code;
    for (const std::string& parameter : function.parameters) {
      if (&parameter != function.parameters.data() && !accept(U",")) fail(count);
      inner.names[parameter] = held(expression(1, slot), code, slot);
    }
    if (accept(U",")) fail(count);
    inner.locals = slot;
    Program body;
    try {
      body = Compiler(function.body, 0, inner, this).compile();
    } catch (const TextFault& fault) {
      throw TextFault(offset_ + where,
                      caller_ != nullptr
                          ? fault.what()
                          : fmt::format("in {}, {}", in_quotes(function.name), fault.what()));
    }
    return closed(expanded(code, body));
  }

  Program named(std::size_t slot) {
    const std::size_t where = at_;
    at_ = end_of_name(text_, at_);
    const std::string_view name = text_.substr(where, at_ - where);
    std::vector<std::string> known;
    if (accept(U"(")) {
      for (std::size_t number = 0; number < scope_.functions.size(); ++number) {
        if (known.emplace_back(scope_.functions[number].name) == name)
          return call(number, slot, where);
      }
      if (name == "if") return choice(slot);
      if (name == "spline" || name == "bspline") return spline(name == "bspline", slot, where);
      if (name == "rand" || name == "ran") return uniform(slot);
      if (name == "normal" || name == "nran") return normal(slot, where);
      known.insert(known.end(), {"rand", "normal", "spline"});
      for (const auto& [spelling, op] : kFunctions) {
        known.emplace_back(spelling);
        if (spelling != name) continue;
        Program first = expression(1, slot);
        if (op >= Op::negate) return closed(apply(op, std::move(first), where));
        if (!accept(U",")) fail(fmt::format("'{}' takes two arguments", name));
        return closed(combine(op, std::move(first), expression(1, slot + 1), slot, where));
      }
    } else {
      for (const Scope* scope = &scope_; scope != nullptr; scope = scope->outer) {
        if (const auto found = scope->names.find(name); found != scope->names.end())
          return {found->second};
      }
      for (const Scope* scope = &scope_; scope != nullptr; scope = scope->outer) {
        for (const auto& [spelling, load] : scope->names) known.push_back(spelling);
      }
    }
    const auto nearest = name.size() > 1 ? nearest_name(name, known) : std::nullopt;
    at_ = where;
    fail(in_quotes(name) + " is not defined" +
         (nearest ? "; did you mean " + in_quotes(*nearest) + "?" : ""));
  }

  std::string_view text_;
  std::size_t offset_;
  const Scope& scope_;
  const Compiler* caller_;  // Set while it compiles the body of a function.
  std::size_t at_ = 0;
  std::size_t nesting_;
  mutable std::size_t expansion_ = 0;
};

}  // namespace

std::size_t end_of_name(std::string_view text, std::size_t start) {
  const std::string_view word = first_word(text.substr(start));
  return word.empty() || is_digit(word[0]) ? start : start + word.size();
}

bool draws_at_random(const Program& program) {
  return std::ranges::count(program, Operand::random, &Instruction::operand) > 0;
}

Scope scope_of(const System& system) {
  Scope scope{.names = {}, .functions = system.functions, .is_cpfg = system.has_single_parameters};
  scope.names["pi"] = scope.names["π"] = {.op = Op::load, .constant = std::numbers::pi};
  for (const auto& [name, value] : system.constants)
    scope.names[name] = {.op = Op::load, .constant = value};
  return scope;
}

Program compile_expression(std::string_view text, std::size_t offset, const Scope& scope) {
  return Compiler(text, offset, scope).compile();
}

Program choose(Instruction test, Program chosen, const Program& otherwise, std::uint8_t slot) {
  if (test.operand == Operand::constant) return test.constant != 0 ? chosen : otherwise;
  test.op = Op::where;
  chosen.insert(chosen.end(), {test, {.op = Op::spill, .index = slot}});
  chosen.insert(chosen.end(), otherwise.begin(), otherwise.end());
  test.op = Op::unless;
  chosen.insert(chosen.end(), {test, {.op = Op::add, .operand = Operand::spilled, .index = slot}});
  return chosen;
}

Function read_function(Passage definition, Scope scope) {
  const std::string_view text = definition.text;
  const std::size_t open = end_of_name(text);
  const std::size_t close = text.find(')');
  if (close == std::string_view::npos)
    throw TextFault(definition.offset + open, "this '(' is never closed");
  Function function{std::string(text.substr(0, open))};
  for (const std::string_view name : split_list(text.substr(open + 1, close - open - 1))) {
    if (!is_name(name) || std::ranges::count(function.parameters, name) > 0)
      throw TextFault(definition.offset + (name.data() - text.data()),
                      "expected a new name for a parameter");
    scope.names[function.parameters.emplace_back(name)] = {Op::load, Operand::parameter};
  }
  Passage body = trimmed(definition, close + 1);
  if (body.text.starts_with('=')) body = trimmed(body, 1);
  std::uint32_t draws = 0;
  scope.draws = &draws;
  scope.names.emplace("generation", Instruction{Op::load, Operand::generation});
  compile_expression(body.text, body.offset, scope);
  function.body = body.text;
  return function;
}

double evaluate_constant(std::string_view text, std::size_t offset, const Scope& scope) {
  return compile_expression(text, offset, scope).at(0).constant;
}

bool is_name(std::string_view text) { return !text.empty() && end_of_name(text, 0) == text.size(); }

std::string format_parameter(double value) { return fmt::format("{}", value + 0.0); }

}  // namespace lsys
