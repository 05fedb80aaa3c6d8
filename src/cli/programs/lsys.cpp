#include <fmt/format.h>

#include <array>
#include <string>
#include <vector>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"

namespace lsys::cli {
namespace {

constexpr std::array kCommands{&kView,   &kServe, &kRender, &kAnimate, &kExpand, &kInfo,
                               &kLocate, &kBatch, &kBench,  &kList,    &kDoctor};

std::string overview() {
  std::string text = fmt::format("lsys expands and draws L-systems.\n\n  lsys {:<18}{}\n",
                                 "FILE OUT", kDefault.summary);
  for (const Command* command : kCommands) {
    text += fmt::format("  lsys {:<18}{}\n", command->name, command->summary);
  }
  return text + fmt::format(
                    "\nFILE is a path, - for standard input, or a name from 'lsys list'.\n"
                    "'lsys COMMAND --help' shows the flags.\n\nExamples:\n{}\n{}\n",
                    kDefault.examples, kRender.examples);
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
  return run_command(kDefault, arguments);
}

}  // namespace
}  // namespace lsys::cli

int main(int argc, char** argv) { return lsys::cli::run_program(argc, argv, lsys::cli::dispatch); }
