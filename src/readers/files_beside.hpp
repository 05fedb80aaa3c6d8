// The files that a system names. They lie in its folder, or below that.
#pragma once

#include "readers/reading.hpp"

namespace lsys {

// Each throws an InputError with the cause alone, also if a path or a link leads out of the folder.

/// The bytes of a file, by its path from the system's folder.
std::shared_ptr<const std::string> bytes_beside(const Reading& reading, const std::string& name);

/// The same file as text.
Document read_beside(const Reading& reading, const std::string& name);

/// Reads the files that the system's assets name and that it lacks, and checks the latest assets.
void attach_files(const Reading& reading, System& system);

}  // namespace lsys
