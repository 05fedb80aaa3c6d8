#pragma once

#include <atomic>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "viewer/gl/gl.hpp"
#include "viewer/pixels.hpp"

namespace lsys {

/// The bundled systems, as thumbnails to choose from. A thread of its own draws those.
class Gallery {
 public:
  Gallery();
  Gallery(const Gallery&) = delete;
  Gallery& operator=(const Gallery&) = delete;
  ~Gallery() { is_cancelled_ = true; }

  /// Lays them out in the present window, and returns the one that was clicked.
  std::optional<std::string> offer();

 private:
  std::vector<std::string> names_ = bundled_systems();
  std::vector<Pixels> pixels_{names_.size()};
  std::vector<gl::Texture> textures_;
  std::atomic<std::size_t> drawn_ = 0;
  std::atomic<bool> is_cancelled_ = false;
  std::future<void> drawing_;
};

}  // namespace lsys
