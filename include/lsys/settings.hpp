#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "lsys/render.hpp"

namespace lsys {

/// The flags of `lsys render`, as text, for programs and bindings that take them from their users.
/// Values and errors are as on the command line.
class Settings {
 public:
  Settings();
  Settings(Settings&& other) noexcept;
  Settings& operator=(Settings&& other) noexcept;
  ~Settings();

  /// `name` is a flag without its dashes, such as "line-width", or a key of a .lsys file, such as
  /// "heading". '_' and '-' are alike. A flag that takes no value ignores it.
  void set(std::string_view name, const std::string& value);

  // These read a system as the settings require, and leave it to `apply_to` to change it.

  /// As load_system. With an empty `file` it is the system that "axiom" and "rule" start from.
  System load(const std::string& file, const WarningSink& warn = {}) const;
  System parse(std::string_view text, const std::string& origin,
               const WarningSink& warn = {}) const;

  void apply_to(System& system) const;
  /// Draws a new seed each time, if that is "random".
  Options options() const;
  /// Without a path or a format.
  Output output() const;

 private:
  struct Values;
  std::unique_ptr<Values> values_;
};

}  // namespace lsys
