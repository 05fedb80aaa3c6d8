#pragma once

#include "readers/reading.hpp"

namespace lsys {

/// Reads the .lsys format of docs/formats.md, and the layouts that people paste.
System read_text_system(const Reading& reading);

}  // namespace lsys
