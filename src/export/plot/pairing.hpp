#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// A partner for each of an even number of points, such that the distances add up to little.
std::vector<std::uint32_t> pair_up(std::span<const kernels::Vector2> points);

}  // namespace lsys
