#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace lsys {

/// The files of a path such as "frames/%04d.png".
struct FrameNames {
  /// Returns nothing unless the file's name has a number, such as `%d` or `%04d`. In such a name,
  /// `%%` stands for `%`.
  static std::optional<FrameNames> of(const std::filesystem::path& pattern);

  /// The name of a frame's file, without the folder.
  std::string operator[](std::size_t frame) const;

  std::filesystem::path folder;
  std::string before{};
  std::size_t digits = 0;
  std::string after{};
};

}  // namespace lsys
