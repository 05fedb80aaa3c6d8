#include "readers/cpfg/refusals.hpp"

#include <fmt/format.h>

#include "grammar/text_fault.hpp"
#include "readers/conditionals.hpp"

namespace lsys {
namespace {

bool is_assigned_to(std::string_view rest) {
  rest = trim(rest);
  return rest.starts_with('=') && !rest.starts_with("==");
}

/// The parts of a word that are in parentheses.
std::string arguments_of(std::string_view word) {
  std::string held;
  int depth = 0;
  for (const char byte : word) {
    depth += byte == '(' ? 1 : byte == ')' ? -1 : 0;
    held += depth > 0 ? byte : ' ';
  }
  return held;
}

template <class Visit>
void for_each_name(std::string_view text, const Visit& visit) {
  replace_names(text, [&](std::string_view name, std::string_view& rest) {
    visit(name, rest);
    return "";
  });
}

}  // namespace

void refuse_serial_constructs(Passage statement, bool has_functions) {
  const std::string_view text = statement.text;
  const auto refuse = [&](std::size_t at, std::string_view name, std::string_view kind) {
    throw TextFault(
        statement.offset + at,
        fmt::format("{} is for {}, which lsys cannot run in parallel", in_quotes(name), kind));
  };
  const auto lack = [&](std::size_t at, std::string_view name, std::string_view cause) {
    throw TextFault(statement.offset + at, fmt::format("{} {}", in_quotes(name), cause));
  };
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view pair = text.substr(at, 2);
    if (pair == "?E") refuse(at, pair, "an environment");
    if (pair.size() == 2 && pair[0] == '?' && is_one_of(pair[1], U"PHLU"))
      refuse(at, pair, "a query of the turtle");
    if (pair[0] == '$') refuse(at, "$", "a sub-L-system");
  }
  const std::string held = arguments_of(text);
  for_each_name(text, [&](std::string_view name, std::string_view rest) {
    const auto at = static_cast<std::size_t>(name.data() - text.data());
    const bool is_spline = name == "pfunc" || name == "tfunc" || name.starts_with("curve");
    if (name == "func" && !has_functions && rest.starts_with('('))
      lack(at, name, "needs a spline file, which lsys does not read unless the view file names it");
    if (is_spline && rest.starts_with('('))
      lack(at, name, "needs a kind of spline that lsys does not read; use func, or a formula");
    if (rest.starts_with('[') && held[at] != ' ')
      lack(at, name, "is an array, which lsys does not have; use constants, or a formula");
  });
}

void collect_assigned(const Production& rule, Names& assigned) {
  for_each_name(rule.condition, [&](std::string_view name, std::string_view rest) {
    if (is_assigned_to(rest)) assigned.emplace(name);
  });
}

void refuse_shared_variables(const Production& rule, const Names& assigned) {
  Names own;
  for_each_name(arguments_of(rule.left + rule.predecessor + rule.right),
                [&](std::string_view name, std::string_view /*rest*/) { own.emplace(name); });
  const std::string code = rule.condition + ';' + arguments_of(rule.successor) + ';' + rule.odds;
  for (const std::string_view statement : split(code, ';')) {
    std::string target;
    for_each_name(statement, [&](std::string_view name, std::string_view rest) {
      if (is_assigned_to(rest)) {
        target = name;
      } else if (assigned.contains(name) && !own.contains(name) && !rest.starts_with('(')) {
        throw InputError(
            fmt::format("{} is a variable that rules share, which lsys cannot run in parallel; "
                        "pass it on as a parameter",
                        in_quotes(name)));
      }
    });
    own.insert(target);
  }
}

}  // namespace lsys
