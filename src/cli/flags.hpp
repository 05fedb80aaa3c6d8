// Declaring a command's flags. Only flags.cpp sees CLI11, which is slow to compile.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace lsys::cli {

class Flags {
 public:
  /// May throw an InputError with the cause alone; the flag's name is added.
  using Setter = std::function<void(const std::string&)>;

  explicit Flags(CLI::App& app, std::string group = "Options")
      : app_(app), group_(std::move(group)) {}

  /// The same command, with later flags listed under `heading` in its help.
  Flags under(const std::string& heading) const { return Flags(app_, heading); }

  /// `names` is such as "-n,--iterations", or "FILE" for a positional argument.
  void value(const std::string& names, const std::string& placeholder, const std::string& help,
             const Setter& set) const;
  void text(const std::string& names, const std::string& placeholder, const std::string& help,
            std::string& target) const;
  /// A flag that may be repeated, or all the remaining positional arguments.
  void list(const std::string& names, const std::string& placeholder, const std::string& help,
            std::vector<std::string>& target) const;
  void toggle(const std::string& names, const std::string& help, bool& target) const;

 private:
  CLI::App& app_;
  std::string group_;
};

/// Gets the arguments as they were typed. Returns the exit status.
using Run = std::function<int(const std::vector<std::string>&)>;

struct Command {
  const char* name;
  const char* summary;
  const char* examples;
  /// Declares the flags. The result runs after they are parsed.
  std::function<Run(const Flags&)> declare;
};

/// Runs `command` on the arguments that follow its name.
int run_command(const Command& command, const std::vector<std::string>& arguments);

}  // namespace lsys::cli
