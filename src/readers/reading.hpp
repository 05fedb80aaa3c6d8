#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "grammar/source_map.hpp"

namespace lsys {

inline constexpr std::size_t kMaxFileMebibytes = 16;
inline constexpr std::size_t kMostConstants = 1000;
/// The iterations of a system whose text gives none.
inline constexpr std::uint32_t kUsualIterations = 4;

/// What every reader is given.
struct Reading {
  std::shared_ptr<const Document> document;
  WarningSink warn{};
  Presets presets = Presets();
  std::filesystem::path file{};  ///< Empty if it has no folder.
  /// Each file beside it is read only once, and then kept here.
  std::shared_ptr<FilesBeside> beside = std::make_shared<FilesBeside>();

  bool is_bundled = false;

  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const {
    throw InputError(document->point_at(offset, cause));
  }

  void remark(std::size_t offset, std::string_view text) const {
    if (warn) warn(document->point_at(offset, text));
  }

  /// An empty system, named after the document.
  System new_system() const {
    System system{.name = std::filesystem::path(document->name).stem().string()};
    edit_source(system).presets = presets;
    return system;
  }
};

}  // namespace lsys
