#pragma once

#include <memory>

#include "grammar/source_map.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// Reads the JSON format of docs/formats.md.
System read_json(const std::shared_ptr<const Document>& document, const WarningSink& warn);

}  // namespace lsys
