// A Deep Zoom pyramid: NAME.dzi, and the tiles NAME_files/LEVEL/COLUMN_ROW.png. The highest level
// is the picture, and each other is the one above at half the size.
//
// The tiles gather in a draft folder, where the next run with the same settings finds them.
#pragma once

#include <filesystem>

#include "export/format.hpp"

namespace lsys {

/// Several processes may each have one. The first calls `begin`, then all draw their shares of each
/// level from the top down, and then the first calls `finish`.
class Poster {
 public:
  Poster(Scene& scene, const Output& output);

  std::uint32_t top_level() const { return top_level_; }

  /// Drops a draft that has other settings.
  void begin() const;
  /// Makes the missing tiles of that share. The level above must be whole.
  void draw(std::uint32_t level, Share share) const;
  /// Puts the tiles in the place of an older poster's, and writes the .dzi, which is yet to be
  /// committed.
  void finish(OutputFile& file) const;

 private:
  ImageSize size_at(std::uint32_t level) const;
  ImageSize size_of_tile(std::uint32_t level, std::size_t column, std::size_t row) const;
  std::size_t tiles_in(std::uint32_t pixels) const { return (pixels + tile_ - 1) / tile_; }
  std::filesystem::path path_of(std::uint32_t level, std::size_t column, std::size_t row) const;
  /// The rows of tiles that lack any.
  std::vector<std::size_t> missing_rows(std::uint32_t level, Share share) const;
  void paint(const std::vector<std::size_t>& rows) const;
  void halve(std::uint32_t level, std::size_t column, std::size_t row) const;

  Scene& scene_;
  Shot shot_;
  std::uint32_t top_level_;
  std::uint32_t tile_ = 256;  // Its side.
  std::filesystem::path folder_;
  std::filesystem::path draft_;
  std::string digest_;
};

}  // namespace lsys
