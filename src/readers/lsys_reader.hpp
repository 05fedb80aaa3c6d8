#pragma once

#include <memory>

#include "grammar/source_map.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// Reads the .lsys format of docs/formats.md.
/// `set_constants` take the place of the values that it defines.
System read_text_system(const std::shared_ptr<const Document>& document,
                        const std::map<std::string, double>& set_constants = {});

}  // namespace lsys
