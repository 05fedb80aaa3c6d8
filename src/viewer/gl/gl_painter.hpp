#pragma once

#include <functional>
#include <memory>

#include "picture/colouring.hpp"
#include "picture/solid/solid_painter.hpp"
#include "viewer/gl/gl.hpp"
#include "viewer/gl/shared_buffer.hpp"

namespace lsys {

/// Draws scenes into textures, with the look of the PNG export. The passes write long strokes
/// straight into a buffer that OpenGL draws from. Strokes shorter than two pixels, of which a deep
/// figure has many millions, are far cheaper to mark in the passes, and arrive as an image.
class GlPainter {
 public:
  /// A function that returns the picture so far. It is empty where there is none to take.
  using Snapshot = std::function<gl::Texture()>;

  /// With `prefers_passes`, the passes rather than OpenGL draw all the strokes of a crowded source.
  GlPainter(InteropLink& link, bool prefers_passes);

  /// Returns an RGBA texture, finished for any context to use. `pause` is called often, and may
  /// throw to abandon the picture.
  gl::Texture paint(Engine& engine, StrokeSource& source, const Frame& frame,
                    const std::function<void(const Snapshot&)>& pause);

  /// As `paint`, for a solid figure, whose pixels the passes write into a shared buffer.
  gl::Texture paint_solid(kernels::Memory& memory, SolidPainter& painter, const Frame& frame);

 private:
  /// What a picture is drawn in before it is coloured.
  struct Layers {
    int width = 0;
    int height = 0;
    gl::Texture long_samples, short_samples, long_ink, short_ink;
  };

  void begin(const Frame& frame);
  void draw_into(const gl::Texture& target, int width, int height) const;
  void draw_strokes(const Frame& frame, std::size_t count, const std::function<void()>& pause);
  void upload(kernels::Memory& memory, DeviceSpan<const std::uint64_t> image);
  ShadeRange survey(const Frame& frame) const;
  gl::Texture colour(const Frame& frame) const;

  bool prefers_passes_;
  gl::Program sampling_{"stroke_vertex", "stroke_samples"};
  gl::Program inking_{"stroke_vertex", "stroke_ink"};
  gl::Program colouring_{"quad_vertex", "colour"};
  gl::VertexArray no_attributes_ = gl::generate<gl::VertexArray>(glGenVertexArrays);
  gl::Framebuffer framebuffer_ = gl::generate<gl::Framebuffer>(glGenFramebuffers);
  gl::Texture stroke_texels_ = gl::generate<gl::Texture>(glGenTextures);
  SharedBuffer strokes_;
  SharedBuffer image_;
  std::size_t most_strokes_;
  Layers layers_;
  Layers other_layers_;  // Previews and full pictures take turns.
};

}  // namespace lsys
