#pragma once

#include <span>
#include <string>
#include <string_view>

#include "lsys/system.hpp"

namespace lsys {

/// A file that cmake/embed.cmake built into the program.
struct EmbeddedFile {
  std::string_view name;  ///< Without its folder and extension.
  std::string_view text;
};

/// The files of data_in/, sorted by name.
std::span<const EmbeddedFile> bundled_files();

/// Unlike `load_system`, it never looks at the disk. Throws an InputError for an unknown name.
System load_bundled_system(const std::string& name);

}  // namespace lsys
