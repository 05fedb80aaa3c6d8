#pragma once

#include "grammar/source_map.hpp"

namespace lsys {

enum class FileFormat { json, text, fractint };

/// By the text, since extensions are often wrong. The extension decides only where the text is too
/// broken to tell, so that the error comes from the right reader.
FileFormat detect_format(const Document& document);

}  // namespace lsys
