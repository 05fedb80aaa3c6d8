// The parts of the panel that only show things.
#pragma once

#include <string>

#include "viewer/renderer.hpp"

namespace lsys {

/// Puts commas into a count, as in "1,048,576". It leaves other text as it is.
std::string in_thousands(std::string count);

/// As `in_thousands`, but it keeps only the two ends of a long number.
std::string shortened(const std::string& digits);

/// Shows nothing for an empty message.
void show_error(const std::string& message);
void show_failure(const RenderStatus& status);
void show_figures(const RenderStatus& status);
/// `segment` is the one under the cursor, if any.
void show_place(double zoom, const std::string& segment);
std::string point_text(const std::array<double, 3>& point);
void show_camera(const Style& style);
void show_progress(const Progress& progress);
/// A window of its own, which clears `is_open` when it is closed.
void show_help(bool& is_open);

}  // namespace lsys
