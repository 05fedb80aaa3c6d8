// A texture, with its mipmaps (Williams, 1983).
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

/// An alpha under a half cuts out. In the smaller levels, alpha is the share that is left.
struct TextureImage {
  static constexpr int kLongestSide = 8192;

  struct Level {
    std::uint32_t width, height;
    std::vector<Color>
        texels;  ///< By rows from the bottom. Those that are cut out take their neighbours' colour.
  };

  /// Throws an InputError with the cause alone.
  static TextureImage of_file(std::shared_ptr<const std::string> bytes);
  /// From the first colour at the bottom to the last at the top.
  static TextureImage of_gradient(std::span<const Color> colours);

  /// The nearest texel of the finest level. It repeats.
  Color at(float u, float v) const;

  std::vector<Level> levels;  ///< Down to one texel.
  Color mean;                 ///< Of what is not cut out.
  bool cuts_out = false;
  std::shared_ptr<const std::string> file;  ///< A PNG or a JPEG.
};

}  // namespace lsys
