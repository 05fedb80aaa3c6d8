// The colours and widths of a figure that has no pixels.
#pragma once

#include "grammar/shapes/shape_library.hpp"
#include "picture/palette.hpp"
#include "picture/stroke_source.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// A segment as a tube. In world units.
struct Rod {
  kernels::Vector3 from;
  kernels::Vector3 to;
  double radius;
  Color colour;
  std::uint32_t depth;  ///< Of brackets.
};

class Looks {
 public:
  explicit Looks(Scene& scene);

  const Frame& frame() const { return frame_; }
  /// Roughly the size of the figure, in world units.
  double size() const { return std::max(frame_.width, frame_.height) / frame_.scale; }

  /// `index` is its place in the word.
  Rod rod(const Segment3<double>& line, const kernels::Attributes& attributes,
          std::uint64_t index) const {
    const double width = attributes.width * (attributes.width < 0 ? -pen_ : frame_.width_unit);
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): a shade is never negative, and lround is slow.
    const auto entry = static_cast<std::size_t>(255 * shader_.shade(index, attributes) + 0.5);
    return {{line.x0, line.y0, line.z0},
            {line.x1, line.y1, line.z1},
            width / 2,
            palette_[entry],
            attributes.depth};
  }

  /// The colour of the vertices under a texture, which multiplies it.
  Color under(std::uint32_t texture, Color colour) const {
    return texture > 0 && !library_->textures[texture - 1].options.is_tinted ? Color{255, 255, 255}
                                                                             : colour;
  }

  Color of_polygon(std::uint32_t colour) const { return palette_[polygon_shade(frame_, colour)]; }

  /// Each segment of the scene's figure, in word order. If `overlapped`, the sink runs on another
  /// thread while the next chunk is made, which takes the memory of one more.
  template <class Sink>
  void stream_rods(Scene& scene, const Sink& sink, bool overlapped = false) const {
    std::uint64_t index = 0;
    scene.stream<Segment3<double>>(
        {.with_attributes = true, .overlapped = overlapped}, [&](const auto& chunk) __attribute__((
                                                                 flatten)) {
          for (std::size_t i = 0; i < chunk.lines.size(); ++i)
            sink(rod(chunk.lines[i], chunk.attributes[i], index++));
        });
  }

 private:
  Frame frame_;
  Palette palette_;
  SegmentShader shader_;
  double pen_;
  const ShapeLibrary* library_;
};

}  // namespace lsys
