#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace lsys {

/// The files of a path such as "frames/%04d.png".
struct FrameNames {
  /// Nothing unless the file's name has `%d`, or such as `%04d`. `%%` stands for `%` beside that.
  static std::optional<FrameNames> of(const std::filesystem::path& pattern);

  /// Without the folder.
  std::string operator[](std::size_t frame) const;

  std::filesystem::path folder;
  std::string before{};
  std::size_t digits = 0;
  std::string after{};
};

}  // namespace lsys
