// The values that a system's settings may take, shared by files, flags and the library.
// Each function throws an InputError with the cause alone; the caller adds the place.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

inline constexpr std::uint32_t kMaxIterations = 1'000'000;
inline constexpr std::uint32_t kMaxVariants = 65'536;
/// Enough for a plant to show no repeats.
inline constexpr std::uint32_t kUsualVariants = 64;

std::uint32_t checked_iterations(double value);
std::uint32_t checked_variants(double value);
double checked_step(double value);
double checked_line_width(double value);
double checked_min_width(double pixels);
std::uint32_t checked_samples(double value);
double checked_perspective(double degrees);
double checked_weight(double value);
std::uint32_t checked_depth(double value);
double checked_scale(double value);
/// Of a module.
std::string checked_name(std::string_view name);

/// Checks all that a system's rules do not hold. Its errors name the system where that helps.
void check_settings(const System& system);

Turtle parse_turtle(std::string_view name);
Side parse_side(std::string_view name);
Precedence parse_precedence(std::string_view name);
Shade parse_shade(std::string_view name);
Lighting parse_lighting(std::string_view name);

/// Whether the colours hold their last.
bool parse_palette(std::string_view name);

/// Azimuth and elevation, such as "30,15".
std::array<double, 2> parse_camera(std::string_view text);

std::string_view name_of(Turtle turtle);
std::string_view name_of(Side side);

/// The names and values of what `style` sets, as a file would give them.
std::vector<std::pair<std::string_view, std::string>> style_settings(const Style& style);

}  // namespace lsys
