// Spline functions, as the piecewise polynomials that Op::look_up takes.
#pragma once

#include <span>

#include "grammar/expression.hpp"
#include "kernels/base/geometry.hpp"

namespace lsys {

// Each program applies its function to the accumulator, and is constant beyond the function's ends.
// They throw an InputError with the cause alone.

/// The cubic through the points that never overshoots them (Fritsch and Butland, 1984).
Program monotone_spline(std::span<const kernels::Vector2> points);

/// cpfg's function of a clamped cubic B-spline, from 0 to 1. With over 2 `samples`, it is linear
/// between that many of its values.
Program function_of_b_spline(std::span<const kernels::Vector2> controls, double samples);

}  // namespace lsys
