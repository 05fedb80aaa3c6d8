#include "grammar/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numbers>

#include "grammar/keyword.hpp"
#include "grammar/text.hpp"
#include "kernels/rewrite/bytecode.hpp"

namespace lsys {
namespace {

using kernels::Instruction;
using kernels::Op;
using kernels::Operand;

constexpr std::size_t kMostExpressionNesting = 100;
constexpr int kPowerRank = 6;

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

constexpr std::array<std::pair<std::string_view, Op>, 22> kFunctions{
    {{"abs", Op::abs},     {"acos", Op::acos},  {"asin", Op::asin},  {"atan", Op::atan},
     {"atan2", Op::atan2}, {"ceil", Op::ceil},  {"cos", Op::cos},    {"exp", Op::exp},
     {"floor", Op::floor}, {"ln", Op::log},     {"log", Op::log},    {"log10", Op::log10},
     {"max", Op::max},     {"min", Op::min},    {"mod", Op::modulo}, {"pow", Op::power},
     {"round", Op::round}, {"sign", Op::sign},  {"sin", Op::sin},    {"sqrt", Op::sqrt},
     {"tan", Op::tan},     {"trunc", Op::trunc}}};

bool is_digit(char32_t code) { return code >= '0' && code <= '9'; }

std::size_t end_of_name(std::string_view text, std::size_t start) {
  std::size_t at = start;
  while (at < text.size()) {
    const auto [code, size, valid] = character_at(text, at);
    if (!is_letter(code) && code != '_' && !(is_digit(code) && at > start)) break;
    at += size;
  }
  return at;
}

class Compiler {
 public:
  Compiler(std::string_view text, std::size_t offset, const Scope& scope)
      : text_(text), offset_(offset), scope_(scope) {}

  Program compile() {
    Program program = expression(1, 0);
    skip_spaces();
    if (at_ < text_.size()) {
      fail(text_[at_] == ',' ? "unexpected ','; decimals take a point"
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

  static bool is_constant(const Program& program) {
    return program.size() == 1 && program[0].operand == Operand::constant;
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
      if (slot >= kernels::kMostSpills) {
        fail(fmt::format("an expression can hold at most {} unfinished operations",
                         kernels::kMostSpills));
      }
      const auto index = static_cast<std::uint8_t>(slot);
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
      const Program right = expression(std::min(infix->rank + 1, kPowerRank), slot + 1);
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

  Program named(std::size_t slot) {
    const std::size_t where = at_;
    at_ = end_of_name(text_, at_);
    const std::string_view name = text_.substr(where, at_ - where);
    std::vector<std::string> known;
    if (accept(U"(")) {
      for (const auto& [spelling, op] : kFunctions) {
        known.emplace_back(spelling);
        if (spelling != name) continue;
        Program first = expression(1, slot);
        if (op >= Op::negate) return closed(apply(op, std::move(first), where));
        if (!accept(U",")) fail(fmt::format("'{}' takes two arguments", name));
        return closed(combine(op, std::move(first), expression(1, slot + 1), slot, where));
      }
    } else {
      if (const auto found = scope_.find(name); found != scope_.end()) return {found->second};
      for (const auto& [spelling, load] : scope_) known.push_back(spelling);
    }
    const auto nearest = name.size() > 1 ? nearest_name(name, known) : std::nullopt;
    at_ = where;
    fail(in_quotes(name) + " is not defined" +
         (nearest ? "; did you mean " + in_quotes(*nearest) + "?" : ""));
  }

  std::string_view text_;
  std::size_t offset_;
  const Scope& scope_;
  std::size_t at_ = 0;
  std::size_t nesting_ = 0;
};

}  // namespace

Scope scope_of(const System& system) {
  Scope scope{{"pi", {.op = Op::load, .constant = std::numbers::pi}}};
  for (const auto& [name, value] : system.constants)
    scope[name] = {.op = Op::load, .constant = value};
  return scope;
}

Program compile_expression(std::string_view text, std::size_t offset, const Scope& scope) {
  return Compiler(text, offset, scope).compile();
}

double evaluate_constant(std::string_view text, std::size_t offset, const Scope& scope) {
  return compile_expression(text, offset, scope).at(0).constant;
}

bool is_name(std::string_view text) { return !text.empty() && end_of_name(text, 0) == text.size(); }

std::string format_parameter(double value) { return fmt::format("{}", value + 0.0); }

}  // namespace lsys
