#pragma once

#include "grammar/source_map.hpp"

namespace lsys {

enum class FileFormat { json, code, text, fractint, cpfg };

/// By the text, and by the name only where that says nothing. Throws an InputError that names the
/// dialect, for one that lsys knows of and cannot read.
FileFormat detect_format(const Document& document);

}  // namespace lsys
