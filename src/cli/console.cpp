#include "cli/console.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstdio>

#include "export/output_file.hpp"

namespace lsys::cli {

void print(std::string_view text) { OutputFile("-", {}).write(text); }

void report(std::string_view message) {
  const std::string line = fmt::format("lsys: {}\n", message);
  static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));  // Nowhere left to complain.
}

WarningSink warnings(bool quiet) {
  if (quiet) return {};
  return [](const std::string& message) { report("warning: " + message); };
}

int run_program(int argc, char** argv,
                const std::function<int(const std::vector<std::string>&)>& program) {
  // A closed pipe ends the program quietly, whatever the parent set; a size limit is an error.
  static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    return program({argv + 1, argv + argc});
  } catch (const InputError& error) {
    report(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(error.what());
  }
  return kFailure;
}

}  // namespace lsys::cli
