#include "cli/console.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>

#include "export/output_file.hpp"
#include "job/recovery.hpp"

namespace lsys::cli {

namespace {

std::atomic<bool> is_muted = false;
std::atomic<bool> shows_status = false;

void to_standard_error(std::string text, bool is_status) {
  if (shows_status.exchange(is_status)) text = fmt::format("\r\x1b[K{}", text);
  if (is_muted) return;
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));  // Nowhere left to complain.
}

}  // namespace

void print(std::string_view text) {
  show_status("");
  if (!is_muted) OutputFile("-", {}).write(text);
}

void report(std::string_view message) {
  to_standard_error(fmt::format("lsys: {}\n", message), false);
}

void show_status(std::string_view line) { to_standard_error(std::string(line), !line.empty()); }

void set_muted(bool muted) { is_muted = muted; }

WarningSink warnings(bool quiet) {
  if (quiet) return {};
  return [](const std::string& message) { report("warning: " + message); };
}

void reserve_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Plugs a closed standard stream, so that no output file gets its number. The plug takes the
    // lowest free number, and fails on reads and writes as a closed stream does.
    if (fcntl(stream, F_GETFD) < 0) open("/", O_PATH);
  }
}

int run_program(int argc, char** argv,
                const std::function<int(const std::vector<std::string>&)>& program) {
  reserve_standard_streams();
  // A closed pipe ends the program quietly, whatever the parent set; a size limit is an error.
  static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  try {
    const int status = program({argv + 1, argv + argc});
    show_status("");
    return status;
  } catch (const InputError& error) {
    report(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    report("out of memory");
  } catch (const std::exception& error) {
    report(cause_of(error));
  }
  return kFailure;
}

}  // namespace lsys::cli
