// What both viewers say of the view and the figure.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "viewer/viewport.hpp"

namespace lsys {

/// Puts commas into a count, as in "1,048,576". It leaves other text as it is.
std::string in_thousands(std::string count);
/// As `in_thousands`, but it keeps only the two ends of a long number.
std::string shortened(const std::string& digits);
std::string point_text(const std::array<double, 3>& point);

/// Labels and values.
std::vector<std::array<std::string, 2>> readouts_of(const Viewport& viewport);
/// Why the last request could not be drawn, if it could not.
std::string failure_of(const RenderStatus& status);

}  // namespace lsys
