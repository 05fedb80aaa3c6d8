// Limits that hold in every format. Each function throws an InputError with the cause alone; the
// caller adds the place.
#pragma once

#include <cstdint>
#include <string_view>

namespace lsys {

inline constexpr std::uint32_t kMaxIterations = 1'000'000;
inline constexpr std::uint32_t kMaxVariants = 65'536;
/// Enough for a plant to show no repeats.
inline constexpr std::uint32_t kUsualVariants = 64;

double checked_weight(double value);
/// Checks the `maximum depth` of a decomposition or a homomorphism.
std::uint32_t checked_depth(double value);
void check_module_name(std::string_view name);

}  // namespace lsys
