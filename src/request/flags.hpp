// Declaring flags. The commands hand them to a parser, and lsys::Settings sets them by name.
#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

namespace lsys {

struct Flag {
  enum class Kind { value, list, toggle };

  Kind kind;
  std::string names;  ///< Such as "-n,--iterations", or "FILE" for a positional argument.
  std::string placeholder;
  std::string help;
  std::string group;
  std::function<void(const std::string&)> set;

  std::string long_name() const { return names.substr(names.find(',') + 1); }
};

class Flags {
 public:
  /// May throw an InputError with the cause alone; the flag's name is added.
  using Setter = std::function<void(const std::string&)>;

  explicit Flags(std::vector<Flag>& declared, std::string group = "Options")
      : declared_(declared), group_(std::move(group)) {}

  /// The same command, with later flags listed under `heading` in its help.
  Flags under(const std::string& heading) const { return Flags(declared_, heading); }

  bool has(const std::string& names) const {
    return std::ranges::count(declared_, names, &Flag::names) > 0;
  }

  void value(const std::string& names, const std::string& placeholder, const std::string& help,
             const Setter& set) const;
  void text(const std::string& names, const std::string& placeholder, const std::string& help,
            std::string& target) const;
  /// A flag that may be repeated, or all the remaining positional arguments.
  void list(const std::string& names, const std::string& placeholder, const std::string& help,
            std::vector<std::string>& target) const;
  void list(const std::string& names, const std::string& placeholder, const std::string& help,
            const Setter& add) const;
  void toggle(const std::string& names, const std::string& help, bool& target) const;

 private:
  std::vector<Flag>& declared_;
  std::string group_;
};

}  // namespace lsys
