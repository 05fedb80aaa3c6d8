// Constants, angles, cameras and suns that are drawn once for each seed. See docs/formats.md.
#pragma once

#include "grammar/expression.hpp"
#include "lsys/derive.hpp"

namespace lsys {

inline constexpr std::string_view kDrawnAngle = "--angle";

inline constexpr std::string_view kDrawnCamera = "--camera";
inline constexpr std::string_view kDrawnSun = "--sun";

/// Whether an entry of Population::drawn is no constant.
inline bool is_drawn_flag(std::string_view name) { return name.starts_with("--"); }
inline std::size_t drawn_numbers(std::string_view name) {
  return name == kDrawnCamera || name == kDrawnSun ? 2 : 1;
}

/// Whether a flag's value is to be drawn.
bool is_drawn(std::string_view text);

class DrawnValues {
 public:
  /// Throws an InputError that names the flag at fault.
  DrawnValues(const System& system, const decltype(Population::drawn)& expressions);

  /// One for each number, so that of a camera comes twice.
  const std::vector<std::string>& names() const { return names_; }
  /// Appends a value for each name.
  void draw(std::uint64_t seed, std::vector<double>& values) const;
  void apply(std::uint64_t seed, System& system) const;
  /// Whether only the expressions of its rules read them, so that plants can share one grammar.
  bool are_only_in_rules(const System& system) const;

 private:
  std::vector<std::string> names_;
  std::vector<Program> programs_;
};

/// The system with the values that are drawn for the first plant.
System first_plant(System system, const Options& options);

}  // namespace lsys
