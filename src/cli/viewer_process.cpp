#include "cli/viewer_process.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "film/child_process.hpp"
#include "lsys/error.hpp"

namespace lsys::cli {
namespace {

std::string path_of(const char* program) {
  std::error_code error;
  return std::filesystem::read_symlink("/proc/self/exe", error).replace_filename(program);
}

std::vector<std::string> command_line(const char* program, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), path_of(program));
  return arguments;
}

[[noreturn]] void fail_to_start(const char* program, int error) {
  throw Error("cannot start " + path_of(program) + ": " + std::generic_category().message(error));
}

bool is_set(const char* variable) {
  const char* const value = std::getenv(variable);
  return value != nullptr && *value != '\0';
}

}  // namespace

std::optional<std::string> window_obstacle(bool needs_display) {
  if (needs_display && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY"))
    return "there is no display";
  if (access(path_of(kWindowProgram).c_str(), X_OK) != 0)
    return "lsys-view is not installed beside lsys";
  return std::nullopt;
}

void become(const char* program, const std::vector<std::string>& arguments) {
  std::vector<std::string> words = command_line(program, arguments);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  execv(pointers[0], pointers.data());
  fail_to_start(program, errno);
}

int run_window_program(const std::vector<std::string>& arguments) {
  try {
    const int status = wait_for(spawn(command_line(kWindowProgram, arguments)));
    return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
  } catch (const std::system_error& error) {
    fail_to_start(kWindowProgram, error.code().value());
  }
}

}  // namespace lsys::cli
