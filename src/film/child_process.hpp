#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace lsys {

/// A file descriptor that closes itself.
class Descriptor {
 public:
  /// Throws an Error for a negative one, with the cause in `errno`.
  explicit Descriptor(int number);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  /// A file that lies in memory.
  static Descriptor in_memory();

  int number() const { return number_; }

 private:
  int number_;
};

/// Starts a program, which is found by PATH, with `given` as its first descriptors. Throws a
/// std::system_error if it cannot.
pid_t spawn(std::vector<std::string> arguments, std::span<const int> given = {});
/// The status that it ends with, as from waitpid.
int wait_for(pid_t id);

/// Another program, run without a shell, that reads its standard input from a pipe. It is killed
/// unless it is left to finish.
class ChildProcess {
 public:
  /// The program is found by PATH, and gets `files` as its descriptors from 3 on. Throws a
  /// std::system_error if it cannot start.
  ChildProcess(std::vector<std::string> arguments, std::span<const int> files);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Returns false if it has stopped reading.
  bool write(std::span<const std::uint8_t> bytes);
  /// Ends its input, and waits for it. If it has failed, this says how, with the end of its
  /// messages.
  std::optional<std::string> finish();

 private:
  Descriptor messages_ = Descriptor::in_memory();
  std::optional<Descriptor> input_;
  pid_t id_ = 0;
};

}  // namespace lsys
