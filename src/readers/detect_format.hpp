#pragma once

#include "grammar/source_map.hpp"

namespace lsys {

enum class FileFormat { json, code, text, fractint, cpfg };

/// Tells the format from the text, and from the file's name only where the text says nothing.
/// Throws an InputError that names the dialect, for one that lsys knows of and cannot read.
FileFormat detect_format(const Document& document);

}  // namespace lsys
