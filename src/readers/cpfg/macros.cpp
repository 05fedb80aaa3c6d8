#include "readers/cpfg/macros.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "grammar/expression.hpp"
#include "readers/conditionals.hpp"
#include "readers/reading.hpp"

namespace lsys {
namespace {

constexpr int kDeepestMacro = 64;
constexpr std::size_t kMostMacroParameters = 64;

/// Takes the arguments of a macro off the front of `rest`, which starts with their '('.
std::vector<std::string_view> take_arguments(std::string_view name, std::string_view& rest) {
  std::vector<std::string_view> arguments;
  for (std::size_t at = 0, start = 1, depth = 0; at < rest.size(); ++at) {
    depth += rest[at] == '(' ? 1 : 0;
    if (depth == 1 && (rest[at] == ',' || rest[at] == ')')) {
      arguments.push_back(trim(rest.substr(start, at - start)));
      start = at + 1;
    }
    if (rest[at] != ')' || --depth > 0) continue;
    rest.remove_prefix(at + 1);
    return arguments;
  }
  throw InputError(
      fmt::format("the '(' of the macro {} is not closed on its line", in_quotes(name)));
}

}  // namespace

void Macros::define(std::string_view definition) {
  const std::string name(first_word(definition));
  if (!is_name(name)) throw InputError("expected a name, as in '#define STEPS 8'");
  std::string_view rest = definition.substr(name.size());
  Macro macro;
  if (rest.starts_with('(')) {
    const std::vector<std::string_view> names = take_arguments(name, rest);
    if (names.size() > kMostMacroParameters)
      throw InputError(fmt::format("a macro takes at most {} parameters", kMostMacroParameters));
    macro.parameters.emplace(names.begin(), names.end());
  }
  macro.body = trim(rest);
  macros_.insert_or_assign(name, std::move(macro));
}

std::string Macros::expand(std::string_view text) { return expand(text, 0); }

void Macros::spend(std::size_t bytes) {
  if ((spent_ += bytes + 1) > kMaxFileMebibytes << 20)
    throw InputError(fmt::format("the macros expand to over {} MiB", kMaxFileMebibytes));
}

std::string Macros::call(std::string_view name, const Macro& macro, std::string_view& rest,
                         int depth) {
  if (!macro.parameters) return macro.body;
  const std::vector<std::string>& parameters = *macro.parameters;
  rest.remove_prefix(rest.find('('));
  std::vector<std::string> values;
  for (const std::string_view argument : take_arguments(name, rest))
    values.push_back(expand(argument, depth + 1));
  if (values.size() != parameters.size()) {
    throw InputError(fmt::format("the macro {} takes {} arguments, not {}", in_quotes(name),
                                 parameters.size(), values.size()));
  }
  spend(macro.body.size());
  return replace_names(macro.body, [&](std::string_view word, std::string_view& /*rest*/) {
    const auto found = std::ranges::find(parameters, word);
    if (found == parameters.end()) return std::string(word);
    const std::string& value = values[static_cast<std::size_t>(found - parameters.begin())];
    spend(value.size());
    return value;
  });
}

std::string Macros::expand(std::string_view text, int depth) {
  if (depth > kDeepestMacro)
    throw InputError(fmt::format("macros are nested more than {} deep", kDeepestMacro));
  if (depth > 0) spend(text.size());
  return replace_names(text, [&](std::string_view name, std::string_view& rest) {
    const auto found = macros_.find(name);
    if (found == macros_.end()) return std::string(name);
    Macro& macro = found->second;
    if (macro.is_expanding || (macro.parameters && !trim(rest).starts_with('(')))
      return std::string(name);
    const std::string body = call(name, macro, rest, depth);
    macro.is_expanding = true;
    std::string expanded = expand(body, depth + 1);
    macro.is_expanding = false;
    return expanded;
  });
}

}  // namespace lsys
