#include "film/child_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <deque>
#include <system_error>
#include <utility>

#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

/// While it lasts, a write to a closed pipe fails on this thread, and does not end the process.
class WithoutSigpipe {
 public:
  WithoutSigpipe() {
    sigemptyset(&pipe_);
    sigaddset(&pipe_, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &pipe_, &before_);
  }
  WithoutSigpipe(const WithoutSigpipe&) = delete;
  WithoutSigpipe& operator=(const WithoutSigpipe&) = delete;
  ~WithoutSigpipe() {
    const timespec at_once{};
    sigtimedwait(&pipe_, nullptr, &at_once);
    pthread_sigmask(SIG_SETMASK, &before_, nullptr);
  }

 private:
  sigset_t pipe_{};
  sigset_t before_{};
};

std::string end_of(const Descriptor& file) {
  constexpr off_t kMostBytes = 600;
  std::string text(kMostBytes, ' ');
  const off_t size = lseek(file.number(), 0, SEEK_END);
  text.resize(std::max<ssize_t>(
      pread(file.number(), text.data(), text.size(), std::max<off_t>(size - kMostBytes, 0)), 0));
  std::string lines;
  for (const std::string_view line : split(text, '\n')) {
    if (!trim(line).empty()) lines += "\n  " + printable(trim(line));
  }
  return lines;
}

}  // namespace

Descriptor::Descriptor(int number) : number_(number) {
  if (number < 0)
    throw Error("cannot open a pipe or a file: " + std::generic_category().message(errno));
}

Descriptor::~Descriptor() { close(number_); }

Descriptor Descriptor::in_memory() { return Descriptor(memfd_create("lsys", MFD_CLOEXEC)); }

pid_t spawn(std::vector<std::string> arguments, std::span<const int> given) {
  // The descriptors are first copied to numbers above all their targets, so that none is
  // overwritten on the way.
  std::deque<Descriptor> copies;
  for (const int number : given)
    copies.emplace_back(fcntl(number, F_DUPFD_CLOEXEC, static_cast<int>(given.size())));
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (std::size_t place = 0; place < copies.size(); ++place)
    posix_spawn_file_actions_adddup2(&actions, copies[place].number(), static_cast<int>(place));
  pid_t id = 0;
  const int error = posix_spawnp(&id, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category());
  return id;
}

int wait_for(pid_t id) {
  int status = 0;
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

ChildProcess::ChildProcess(std::vector<std::string> arguments, std::span<const int> files) {
  constexpr int kPipeBytes = 1 << 20;
  std::array<int, 2> ends{-1, -1};
  const Descriptor reading(pipe2(ends.data(), O_CLOEXEC) == 0 ? ends[0] : -1);
  fcntl(input_.emplace(ends[1]).number(), F_SETPIPE_SZ, kPipeBytes);

  std::vector<int> given{reading.number(), messages_.number(), messages_.number()};
  for (const int file : files) given.push_back(file);
  id_ = spawn(std::move(arguments), given);
}

ChildProcess::~ChildProcess() {
  if (id_ == 0) return;
  kill(id_, SIGKILL);
  wait_for(id_);
}

bool ChildProcess::write(std::span<const std::uint8_t> bytes) {
  const WithoutSigpipe quietly;
  while (!bytes.empty()) {
    const ssize_t written = ::write(input_.value().number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes = bytes.subspan(static_cast<std::size_t>(written));
  }
  return true;
}

std::optional<std::string> ChildProcess::finish() {
  input_.reset();
  const int status = wait_for(std::exchange(id_, 0));
  if (status == 0) return std::nullopt;
  return (WIFEXITED(status) ? fmt::format("it ended with status {}", WEXITSTATUS(status))
                            : fmt::format("signal {} ended it", WTERMSIG(status))) +
         end_of(messages_);
}

}  // namespace lsys
