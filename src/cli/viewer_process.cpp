#include "cli/viewer_process.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>

#include "lsys/error.hpp"

namespace lsys::cli {
namespace {

std::string viewer_path() {
  std::error_code error;
  return std::filesystem::read_symlink("/proc/self/exe", error).replace_filename("lsys-view");
}

class CommandLine {
 public:
  explicit CommandLine(std::vector<std::string> arguments) : words_(std::move(arguments)) {
    words_.insert(words_.begin(), viewer_path());
    for (std::string& word : words_) pointers_.push_back(word.data());
    pointers_.push_back(nullptr);
  }

  char* const* argv() const { return pointers_.data(); }

  [[noreturn]] void fail(int error) const {
    throw Error("cannot start " + words_[0] + ": " + std::generic_category().message(error));
  }

 private:
  std::vector<std::string> words_;
  std::vector<char*> pointers_;
};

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
  const CommandLine line(arguments);
  execv(line.argv()[0], line.argv());
  line.fail(errno);
}

int run_viewer(const std::vector<std::string>& arguments) {
  const CommandLine line(arguments);
  pid_t child = 0;
  if (const int error =
          posix_spawn(&child, line.argv()[0], nullptr, nullptr, line.argv(), environ)) {
    line.fail(error);
  }
  int status = 0;
  if (waitpid(child, &status, 0) < 0) line.fail(errno);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

}  // namespace lsys::cli
