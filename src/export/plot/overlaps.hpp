#pragma once

#include <vector>

#include "export/plot/pen_line.hpp"

namespace lsys {

/// Cuts the lines that lie on one another, in whole or in part, into pieces that do not. A piece
/// has the pen of the last line that covers it.
std::vector<PenLine> without_overlaps(std::span<const PenLine> lines, double tolerance);

}  // namespace lsys
