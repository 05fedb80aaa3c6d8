#pragma once

#include <span>
#include <string_view>

namespace lsys {

/// A file that cmake/embed.cmake built into the program.
struct EmbeddedFile {
  std::string_view name;  ///< Without its folder and extension.
  std::string_view text;
};

/// The files of data_in/, sorted by name.
std::span<const EmbeddedFile> bundled_files();
/// Those of data_in/textures/.
std::span<const EmbeddedFile> bundled_textures();

}  // namespace lsys
