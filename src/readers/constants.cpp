#include "readers/constants.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "grammar/expression.hpp"
#include "grammar/setting_table.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

[[noreturn]] void refuse_constant(const System& system, const std::string& name) {
  std::vector<std::string> names;
  names.reserve(system.constants.size());
  for (const auto& [known, value] : system.constants) names.push_back(known);
  throw InputError(fmt::format("--set: {} has no constant {}; {}", printable(system.name),
                               in_quotes(name),
                               names.empty() ? "a line such as 'define: R = 1.456' makes one"
                                             : fmt::format("it has {}", fmt::join(names, ", "))));
}

}  // namespace

void set_constant(System& system, const std::string& name, double value) {
  const auto constant =
      std::ranges::find(system.constants, name, &std::pair<std::string, double>::first);
  if (constant == system.constants.end()) refuse_constant(system, name);
  constant->second = value;
  if (!system.source || !system.source->definitions) return;

  SourceMap& source = edit_source(system);
  const System before = read_definitions_again(source);
  source.presets.constants[name] = value;
  const System after = read_definitions_again(source);
  system.constants = after.constants;
  const auto follow = [&](const auto& setting) {
    if (setting(system) == setting(before)) setting(system) = setting(after);
  };
  follow([](auto& one) -> auto& { return one.axiom; });
  follow([](auto& one) -> auto& { return one.functions; });
  follow([](auto& one) -> auto& { return one.productions; });
  follow([](auto& one) -> auto& { return one.decomposition; });
  follow([](auto& one) -> auto& { return one.homomorphism; });
  for (const Setting& setting : all_settings()) {
    if (setting.follow) setting.follow(system, before, after);
  }
}

std::pair<std::string, std::string_view> split_assignment(std::string_view text) {
  const std::size_t sign = text.find('=');
  const std::string_view name = trim(text.substr(0, sign));
  if (sign == std::string_view::npos || !is_name(name))
    throw InputError(in_quotes(text) + " is not a name and a value, such as r2=0.8");
  return {std::string(name), trim(text.substr(sign + 1))};
}

}  // namespace lsys
