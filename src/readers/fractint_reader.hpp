#pragma once

#include <memory>
#include <vector>

#include "grammar/source_map.hpp"
#include "readers/load.hpp"

namespace lsys {

/// Reads a library of the .l format. A malformed entry holds its error, and spoils no other.
std::vector<LibraryEntry> read_fractint(const std::shared_ptr<const Document>& document);

}  // namespace lsys
