#include "cli/command.hpp"

#include <fmt/format.h>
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

void add_flag(CLI::App& app, const Flag& flag) {
  if (flag.kind == Flag::Kind::toggle) {
    app.add_flag_callback(
           flag.names, [&flag] { flag.set(""); }, flag.help)
        ->group(flag.group);
    return;
  }
  const auto set_each = [&flag](const std::vector<std::string>& texts) {
    std::ranges::for_each(texts, flag.set);
  };
  const bool is_list = flag.kind == Flag::Kind::list;
  CLI::Option* const option =
      is_list ? app.add_option_function<std::vector<std::string>>(flag.names, set_each, flag.help)
              : app.add_option_function<std::string>(flag.names, flag.set, flag.help);
  option->type_name(flag.placeholder);
  if (!option->nonpositional()) return;
  option->group(flag.group);
  is_list ? option->expected(1)->allow_extra_args(false)->take_all() : option->take_last();
}

}  // namespace

int run_command(const Command& command, const std::vector<std::string>& arguments) {
  CLI::App app(command.summary, std::string(trim(fmt::format("lsys {}", command.name))));
  app.footer(fmt::format("Examples:\n{}", command.examples));
  app.allow_extras();
  std::vector<Flag> flags;
  const Run run = command.declare(Flags(flags));
  for (const Flag& flag : flags) add_flag(app, flag);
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
