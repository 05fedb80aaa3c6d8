// The settings of a system, each described once. The readers, the writers, the flags,
// lsys::Settings and Python all go by this table. The help, the man page and completion are made
// from the flags.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

/// A value as a file, a flag or a program gives it.
struct SettingValue {
  std::string_view text;
  /// Reads a number from `text`, or from a part of it, in the notation of its source.
  std::function<double(std::string_view)> number;
};

struct Setting {
  enum class Form {
    number,
    degrees,  ///< A number, which a file may give in radians.
    pixels,   ///< A number, which a flag may give as a length on paper.
    symbols,  ///< Every character counts.
    colours,  ///< A `#` starts one, and no comment.
    text,
  };

  struct Flag {
    std::string_view group{};  ///< Its heading in the help. Empty if the setting has no flag.
    std::string placeholder{};
    std::string_view help{};
    std::string_view short_name{};
    std::string_view name{};  ///< By default, the setting's own.
  };

  struct Json {
    enum class Place { none, top, style };

    Place place = Place::none;
    /// Whether the first release ignored this key. Files may then keep notes under it, so a value
    /// that does not fit is only warned of.
    bool is_newer = false;
    std::string_view names{};      ///< Between spaces. By default, its name in a .lsys file.
    std::string_view fallbacks{};  ///< Other tools' names. If it has any, it is required.
  };

  /// Its keys in a .lsys file, between spaces, the usual one first. A '_' also stands for a space.
  std::string_view names;
  Form form;
  Json json{};
  Flag flag{};
  bool is_always_saved = false;  ///< Even with its default value, which may differ by format.

  bool adds_up =
      false;  ///< Whether each of its lines adds to a list. It then writes a line for each item.

  /// Throws an InputError with the cause alone, as does `check`.
  std::function<void(System&, const SettingValue&)> read{};
  /// Checks the value in a system that a program has filled in.
  std::function<void(const System&)> check{};
  /// The value as text, or nothing if it is unset.
  std::function<std::optional<std::string>(const System&)> write{};
  /// Gives `system` the value of `after`, unless its own differs from that of `before`.
  std::function<void(System& system, const System& before, const System& after)> follow{};

  std::string_view name() const { return names.substr(0, names.find(' ')); }
  bool is_number() const { return form <= Form::pixels; }
  std::vector<std::string_view> json_names() const;
  /// Such as "--line-width".
  std::string flag_name() const;
  /// What a file should hold for it, if anything.
  std::optional<std::string> saved(const System& system) const;
};

/// Every setting, in the order that files list them.
const std::vector<Setting>& all_settings();
/// The setting with that usual name, or null if there is none.
const Setting* find_setting(std::string_view name);

/// Checks all that a system's rules do not hold. Its errors name the system.
void check_settings(const System& system);

/// Whether an angle in degrees is so small that it may have been meant in radians.
bool looks_like_radians(double degrees);

}  // namespace lsys
