#pragma once

#include "readers/load.hpp"
#include "readers/reading.hpp"

namespace lsys {

/// Reads the JSON of docs/formats.md: one system, or a collection. In a collection, a malformed
/// entry holds its error.
Library read_json(const Reading& given);

/// The same for the literals of a snippet of Python or JavaScript.
Library read_code(const Reading& reading);

}  // namespace lsys
