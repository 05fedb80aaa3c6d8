#pragma once

#include <memory>

#include "grammar/source_map.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// Reads the .lsys format of docs/formats.md.
System read_text_system(const std::shared_ptr<const Document>& document);

}  // namespace lsys
