#include <fmt/core.h>

#include <array>
#include <csignal>
#include <string>
#include <vector>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace lsys::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kBadInput = 2;

constexpr std::array kCommands{&kRender, &kExpand, &kInfo, &kList, &kDoctor};

std::string overview() {
  std::string text = fmt::format("lsys expands and draws L-systems.\n\n  lsys {:<18}{}\n",
                                 "FILE OUT", kUnnamed.summary);
  for (const Command* command : kCommands) {
    text += fmt::format("  lsys {:<18}{}\n", command->name, command->summary);
  }
  return text + fmt::format(
                    "\nFILE is a path, - for standard input, or a name from 'lsys list'.\n"
                    "'lsys COMMAND --help' shows the flags.\n\nExamples:\n{}\n{}\n",
                    kUnnamed.examples, kRender.examples);
}

int dispatch(std::vector<std::string> arguments) {
  if (arguments.empty()) throw InputError("no command.\n\n" + overview());
  if (arguments[0] == "--version") {
    print("lsys " LSYS_VERSION "\n");
    return 0;
  }
  if (arguments[0] == "--help" || arguments[0] == "-h" || arguments[0] == "help") {
    if (arguments.size() == 1) {
      print(overview());
      return 0;
    }
    arguments = {arguments[1], "--help"};
  }
  for (const Command* command : kCommands) {
    if (arguments[0] == command->name) {
      return run_command(*command, {arguments.begin() + 1, arguments.end()});
    }
  }
  return run_command(kUnnamed, arguments);
}

}  // namespace
}  // namespace lsys::cli

int main(int argc, char** argv) {
  using namespace lsys::cli;
  // A closed pipe ends the program quietly, whatever the parent set; a size limit is an error.
  static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    return dispatch({argv + 1, argv + argc});
  } catch (const lsys::InputError& error) {
    report(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(error.what());
  }
  return kFailure;
}
