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

std::string viewer_path() {
  std::error_code error;
  return std::filesystem::read_symlink("/proc/self/exe", error).replace_filename("lsys-view");
}

std::vector<std::string> command_line(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), viewer_path());
  return arguments;
}

[[noreturn]] void fail_to_start(int error) {
  throw Error("cannot start " + viewer_path() + ": " + std::generic_category().message(error));
}

bool is_set(const char* variable) {
  const char* const value = std::getenv(variable);
  return value != nullptr && *value != '\0';
}

}  // namespace

std::optional<std::string> viewer_obstacle(bool needs_display) {
  if (needs_display && !is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY"))
    return "there is no display";
  if (access(viewer_path().c_str(), X_OK) != 0) return "lsys-view is not installed beside lsys";
  return std::nullopt;
}

void become_viewer(const std::vector<std::string>& arguments) {
  std::vector<std::string> words = command_line(arguments);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  execv(pointers[0], pointers.data());
  fail_to_start(errno);
}

int run_viewer(const std::vector<std::string>& arguments) {
  try {
    const int status = wait_for(spawn(command_line(arguments)));
    return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
  } catch (const std::system_error& error) {
    fail_to_start(error.code().value());
  }
}

}  // namespace lsys::cli
