#include "cli/flags.hpp"

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include <algorithm>

#include "cli/console.hpp"
#include "grammar/keyword.hpp"
#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys::cli {
namespace {

void refuse_leftovers(const CLI::App& app) {
  std::vector<std::string> known;
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (const std::string& leftover : app.remaining()) {
    if (leftover == "--") continue;
    const auto nearest = nearest_name(leftover.substr(0, leftover.find('=')), known);
    throw InputError(fmt::format(
        "unexpected argument {}; {}", in_quotes(leftover),
        nearest ? "did you mean " + *nearest + "?" : "see '" + app.get_name() + " --help'"));
  }
}

}  // namespace

void Flags::value(const std::string& names, const std::string& placeholder, const std::string& help,
                  const Setter& set) const {
  const std::string name = names.substr(names.find(',') + 1);
  const auto set_or_explain = [name, set](const std::string& text) {
    try {
      set(text);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", name, error.what()));
    }
  };
  CLI::Option* const option =
      app_.add_option_function<std::string>(names, set_or_explain, help)->type_name(placeholder);
  if (option->nonpositional()) option->group(group_)->take_last();
}

void Flags::text(const std::string& names, const std::string& placeholder, const std::string& help,
                 std::string& target) const {
  value(names, placeholder, help, [&target](const std::string& text) { target = text; });
}

void Flags::list(const std::string& names, const std::string& placeholder, const std::string& help,
                 std::vector<std::string>& target) const {
  CLI::Option* const option = app_.add_option(names, target, help)->type_name(placeholder);
  if (option->nonpositional())
    option->group(group_)->expected(1)->allow_extra_args(false)->take_all();
}

void Flags::toggle(const std::string& names, const std::string& help, bool& target) const {
  app_.add_flag(names, target, help)->group(group_);
}

int run_command(const Command& command, const std::vector<std::string>& arguments) {
  CLI::App app(command.summary, std::string(trim(fmt::format("lsys {}", command.name))));
  app.footer(fmt::format("Examples:\n{}", command.examples));
  app.allow_extras();
  const Run run = command.declare(Flags(app));
  std::vector<std::string> reversed(arguments.rbegin(), arguments.rend());  // As CLI11 takes them.
  try {
    app.parse(reversed);
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return 0;
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see '{} --help'", printable(error.what()), app.get_name()));
  }
  refuse_leftovers(app);
  return run(arguments);
}

}  // namespace lsys::cli
