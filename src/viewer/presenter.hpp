#pragma once

#include <memory>
#include <string>
#include <vector>

#include "viewer/renderer.hpp"

namespace lsys {

/// Keeps the latest pictures, and shows them where the camera now is.
class Presenter {
 public:
  void receive(std::unique_ptr<Picture> picture);

  /// Null before the first picture.
  const Picture* newest() const;
  const Picture* full() const { return full_.get(); }

  /// Fills the current viewport, which has the camera's size.
  void draw(const Navigator& camera) const;

 private:
  void draw(const Picture& picture, const Frame& now) const;

  gl::Program program_{"quad_vertex", "present"};
  gl::VertexArray no_attributes_ = gl::generate<gl::VertexArray>(glGenVertexArrays);
  std::unique_ptr<Picture> preview_;
  std::unique_ptr<Picture> full_;
};

/// A picture's pixels, as lsys::fill_image gives them.
std::vector<std::uint8_t> read_pixels(const gl::Texture& picture, const Frame& frame);

/// Writes a picture as a PNG, with the care of any other output.
void save_png(const Picture& picture, const std::string& path);

}  // namespace lsys
