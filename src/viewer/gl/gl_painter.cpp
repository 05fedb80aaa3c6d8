#include "viewer/gl/gl_painter.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/base/scan.hpp"
#include "viewer/gl/gl_store.hpp"

namespace lsys {
namespace {

using kernels::Stroke;

constexpr gl::Layout kSamples{GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT};
constexpr gl::Layout kFloatInk{GL_R32F, GL_RED, GL_FLOAT};
constexpr gl::Layout kWholeInk{GL_RG32UI, GL_RG_INTEGER, GL_UNSIGNED_INT};
constexpr gl::Layout kSurvey{GL_RG32F, GL_RG, GL_FLOAT};

// Work for one draw call, in pixels. The window waits for up to two of them.
constexpr double kPixelsPerDrawInSoftware = 5e5;
constexpr double kPixelsPerDrawOnACard = 5e7;
constexpr double kPixelsPerVertexWork = 50;

static_assert(sizeof(Stroke) == 32, "stroke_vertex.glsl reads two RGBA32F texels");

std::size_t strokes_that_fit() {
  GLint texels = 0;
  glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &texels);
  return std::min(texels / 4, 1 << 19);  // Two each, and room for the buffer to round up.
}

}  // namespace

GlPainter::GlPainter(InteropLink& link, bool prefers_passes)
    : prefers_passes_(prefers_passes),
      strokes_(link, std::make_unique<GlStore>()),
      image_(link, std::make_unique<GlStore>()),
      most_strokes_(strokes_that_fit()) {}

gl::Texture GlPainter::paint(Engine& engine, StrokeSource& source, const Frame& frame,
                             const std::function<void(const Snapshot&)>& pause) {
  glBindVertexArray(no_attributes_);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  begin(frame);
  kernels::Memory& memory = engine.memory();
  if (!memory.is_shared()) strokes_.reserve(memory, most_strokes_ * sizeof(Stroke));
  MarkBuffers sheet(memory);
  const kernels::Marks marks = sheet.clear(source, frame, 0, frame.height);
  // The passes read what they draw on, which a write-only mapping does not allow.
  Buffer<std::uint64_t> image(memory);
  const auto blank_canvas = [&] {
    const std::size_t count = std::size_t{frame.width} * frame.height;
    const auto both = image.zeroed(frame.colour_mode == ColourMode::density ? 2 * count : count);
    return kernels::Canvas{layers_.width, 0, layers_.height, both.slice(0, count),
                           both.slice(count, both.size() - count)};
  };
  const auto finish = [&](const kernels::Canvas& canvas) {
    engine.draw().draw_marks(canvas, marks, frame.pen());
    engine.clock().during(Stage::transfer, [&] { upload(memory, image.span()); });
    gl::Texture picture;
    engine.clock().during(Stage::draw, [&] { picture = colour(frame); });
    return picture;
  };
  const Snapshot snapshot = [&] { return finish(blank_canvas()); };
  const Box region{0, 0, 1.0 * frame.width, 1.0 * frame.height};

  if (source.is_crowded() && prefers_passes_) {
    const kernels::Canvas canvas = blank_canvas();
    source.draw_over(canvas);
    source.visit(region, [&](const StrokeBatch& batch) {
      engine.draw().raster(batch, canvas, marks, frame.pen());
      pause({});
    });
    return finish(canvas);
  }

  Buffer<std::uint64_t> scratch(memory);
  const std::size_t window = std::min(most_strokes_, engine.sizes().chunk_segments);
  source.visit(region, [&](const StrokeBatch& batch) {
    const auto offsets = engine.draw().mark_and_count(batch, marks, scratch);
    const std::uint64_t total = kernels::total_of(memory, offsets);
    for (std::uint64_t from = 0; from < total; from += window) {
      const std::size_t count = std::min(window, total - from);
      strokes_.fill(memory, count * sizeof(Stroke), [&](DeviceSpan<std::byte> bytes) {
        engine.draw().pack_long_strokes(
            batch, marks, offsets, from,
            DeviceSpan<Stroke>::adopt(reinterpret_cast<Stroke*>(bytes.address()), count));
      });
      engine.clock().during(Stage::draw,
                            [&] { draw_strokes(frame, count, [&] { pause(snapshot); }); });
    }
    pause(snapshot);
  });
  return snapshot();
}

gl::Texture GlPainter::paint_solid(kernels::Memory& memory, SolidPainter& painter,
                                   const Frame& frame) {
  const auto width = static_cast<int>(frame.width);
  gl::Texture picture = gl::make_texture(gl::kRgba8, width, static_cast<int>(frame.height));
  for (std::uint32_t top = 0; top < frame.height; top += painter.band_rows()) {
    const std::uint32_t bottom = std::min(top + painter.band_rows(), frame.height);
    const DeviceSpan<const Color> pixels = painter.paint(top, bottom);
    image_.fill(memory, pixels.size() * sizeof(Color), [&](DeviceSpan<std::byte> bytes) {
      memory.copy(bytes.address(), pixels.address(), bytes.size());
    });
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, image_.name());
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, static_cast<GLint>(top), width,
                    static_cast<GLsizei>(bottom - top), GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
  }
  glFinish();
  gl::check("draw the picture");
  return picture;
}

void GlPainter::begin(const Frame& frame) {
  const auto width = static_cast<int>(frame.width);
  const auto height = static_cast<int>(frame.height);
  const auto fits = [&] { return layers_.width == width && layers_.height == height; };
  if (!fits()) std::swap(layers_, other_layers_);
  if (!fits()) {
    layers_ = {width,
               height,
               gl::make_texture(kSamples, width, height),
               gl::make_texture(kSamples, width, height),
               {},
               {}};
  }
  glClearColor(0, 0, 0, 0);
  draw_into(layers_.long_samples, width, height);
  glClear(GL_COLOR_BUFFER_BIT);
  if (frame.colour_mode != ColourMode::density) return;
  if (layers_.long_ink == 0) {
    layers_.short_ink = gl::make_texture(kWholeInk, width, height);
    layers_.long_ink = gl::make_texture(kFloatInk, width, height);
  }
  draw_into(layers_.long_ink, width, height);
  glClear(GL_COLOR_BUFFER_BIT);
}

void GlPainter::draw_into(const gl::Texture& target, int width, int height) const {
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target, 0);
  glViewport(0, 0, width, height);
}

void GlPainter::draw_strokes(const Frame& frame, std::size_t count,
                             const std::function<void()>& pause) {
  const auto draw = [&](const gl::Program& program, const gl::Texture& target, GLenum blending,
                        kernels::Interval range) {
    draw_into(target, layers_.width, layers_.height);
    program.use();
    program.bind("strokes", 5, stroke_texels_, GL_TEXTURE_BUFFER);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, strokes_.name());
    program.set("size",
                std::array{static_cast<float>(frame.width), static_cast<float>(frame.height)});
    program.set("radius", frame.pen().radius);
    program.set("opacity", frame.pen().opacity);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glBlendEquation(blending);
    glDrawArrays(GL_TRIANGLES, static_cast<GLint>(6 * range.begin),
                 static_cast<GLsizei>(6 * (range.end - range.begin)));
    glDisable(GL_BLEND);
  };
  const double area = (std::min(frame.step, 2000.0) + frame.line_width) * (frame.line_width + 2);
  const double pixels = gl::is_software() ? kPixelsPerDrawInSoftware : kPixelsPerDrawOnACard;
  gl::Pacer pacer;
  const kernels::Tiling draws{count,
                              1 + static_cast<std::size_t>(pixels / (area + kPixelsPerVertexWork))};
  for (std::size_t i = 0; i < draws.tiles(); ++i) {
    draw(sampling_, layers_.long_samples, GL_MAX, draws[i]);
    if (frame.colour_mode == ColourMode::density)
      draw(inking_, layers_.long_ink, GL_FUNC_ADD, draws[i]);
    pacer.end_batch();
    pause();
  }
}

/// `image` is a canvas's pixels, and then its ink if it has any.
void GlPainter::upload(kernels::Memory& memory, DeviceSpan<const std::uint64_t> image) {
  image_.fill(memory, image.size() * sizeof(std::uint64_t), [&](DeviceSpan<std::byte> bytes) {
    memory.copy(bytes.address(), image.address(), bytes.size());
  });
  const auto unpack = [&](const gl::Texture& texture, gl::Layout layout, std::size_t offset) {
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, layers_.width, layers_.height, layout.channels,
                    layout.type, gl::as_offset(offset));
  };
  const std::size_t count = std::size_t{1} * layers_.width * layers_.height;
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, image_.name());
  unpack(layers_.short_samples, kSamples, 0);
  if (image.size() > count) unpack(layers_.short_ink, kWholeInk, count * sizeof(std::uint64_t));
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
}

/// Needs the colouring program set up.
ShadeRange GlPainter::survey(const Frame& frame) const {
  ShadeRange range(frame);
  if (!range.is_needed()) return range;
  const int stride = 1 + static_cast<int>(std::sqrt(1.0 * frame.width * frame.height / 1.1e6));
  const int width = (layers_.width + stride - 1) / stride;
  const int height = (layers_.height + stride - 1) / stride;
  const gl::Texture target = gl::make_texture(kSurvey, width, height);
  glBindTexture(GL_TEXTURE_2D, 0);
  draw_into(target, width, height);
  colouring_.set("survey_stride", stride);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  std::vector<std::array<float, 2>> pixels(static_cast<std::size_t>(width) * height);
  glReadPixels(0, 0, width, height, kSurvey.channels, kSurvey.type, pixels.data());
  for (const auto [value, coverage] : pixels) range.count(value, static_cast<unsigned>(coverage));
  return range;
}

gl::Texture GlPainter::colour(const Frame& frame) const {
  colouring_.use();
  colouring_.bind("long_samples", 0, layers_.long_samples);
  colouring_.bind("short_samples", 1, layers_.short_samples);
  colouring_.bind("long_ink", 2, layers_.long_ink);
  colouring_.bind("short_ink", 3, layers_.short_ink);
  colouring_.bind("palette", 4, 0);  // The textures made below then disturb no other unit.
  colouring_.set("corners", std::array{-1.0F, -1.0F, 1.0F, 1.0F});
  colouring_.set("colour_mode", static_cast<int>(frame.colour_mode));
  colouring_.set("ends", survey(frame).ends());
  colouring_.set("survey_stride", 0);
  colouring_.set("background", gl::as_floats(frame.background));

  gl::Texture picture = gl::make_texture(gl::kRgba8, layers_.width, layers_.height);
  const gl::Texture palette = gl::make_texture(gl::kRgba8, 256, 1, make_palette(frame).data());
  draw_into(picture, layers_.width, layers_.height);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
  glFinish();
  gl::check("draw the picture");
  return picture;
}

}  // namespace lsys
