#include "viewer/gl/gl_solids.hpp"

#include <algorithm>

#include "picture/kept_views.hpp"
#include "picture/palette.hpp"
#include "viewer/gl/gl_store.hpp"

namespace lsys {
namespace {

using kernels::KeptSegment;
using kernels::Triple;

constexpr gl::Layout kDepthAndLook{GL_RG32F, GL_RG, GL_FLOAT};
constexpr gl::Layout kDepthTest{GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT};
constexpr gl::Layout kFourFloats{GL_RGBA32F, GL_RGBA, GL_FLOAT};
constexpr float kNoSample = -1e15F;
// In samples. In a deeper figure, a float cannot tell which of two surfaces is in front.
constexpr double kDeepestInFloats = 1 << 21;

struct FloatTriangle {
  Triple<float> a;
  float colour;
  Triple<float> b, c;
};

void set_lens(const gl::Program& program, const kernels::DepthBuffer& buffer) {
  program.use();
  program.set("axes", buffer.lens.axes);
  program.set("per_distance", static_cast<float>(buffer.lens.per_distance));
  program.set("size",
              std::array{static_cast<float>(buffer.width), static_cast<float>(buffer.end_row)});
  program.set("depth_range", std::array{static_cast<float>(buffer.far),
                                        static_cast<float>(1 / (buffer.near - buffer.far))});
  program.set("with_normals", buffer.normal_mask != 0 ? 1 : 0);
}

/// Runs the program in use over a new texture.
gl::Texture fill_texture(const gl::Program& program, gl::Layout layout, const Frame& frame) {
  const auto width = static_cast<int>(frame.width);
  const auto height = static_cast<int>(frame.height);
  glActiveTexture(GL_TEXTURE7);  // The new texture then disturbs no unit that the program reads.
  gl::Texture target = gl::make_texture(layout, width, height);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target, 0);
  glViewport(0, 0, width, height);
  program.set("corners", std::array{-1.0F, -1.0F, 1.0F, 1.0F});
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  return target;
}

gl::Texture texture_of(const std::vector<kernels::Taps>& patterns) {
  std::vector<std::array<float, 4>> texels;
  for (const kernels::Taps& taps : patterns) {
    for (int i = 0; i < kernels::Taps::kPairs; ++i)
      texels.push_back({static_cast<float>(taps.x[i]), static_cast<float>(taps.y[i]),
                        taps.normal_x[i], taps.normal_y[i]});
    for (int i = 0; i < kernels::Taps::kShadowTaps; ++i)
      texels.push_back({taps.shadow_x[i], taps.shadow_y[i], 0, 0});
  }
  return gl::make_texture(kFourFloats, static_cast<int>(texels.size() / patterns.size()),
                          static_cast<int>(patterns.size()), texels.data());
}

}  // namespace

GlSolids::GlSolids(InteropLink& link, Job& job, KeptFigure& figure)
    : link_(link), job_(job), figure_(figure) {
  glBindVertexArray(instances_);
  for (GLuint attribute = 0; attribute < 3; ++attribute) {
    glEnableVertexAttribArray(attribute);
    glVertexAttribDivisor(attribute, 1);
  }
  if (figure.triangles() == nullptr) return;
  kernels::HostReader<kernels::Triangle> reader(job.engine().memory());
  for (const KeptTriangles& kept : *figure.triangles()) {
    const kernels::Vector3 center = kernels::Run{kept.extent, {}}.center();
    std::vector<FloatTriangle> batch;
    for (const auto& [a, b, c, colour] : reader.read(kept.triangles.span()))
      batch.push_back({(a - center).as<float>(), static_cast<float>(colour),
                       (b - center).as<float>(), (c - center).as<float>()});
    triangles_.push_back(
        {gl::generate<gl::Buffer>(glGenBuffers), static_cast<GLsizei>(batch.size()), center});
    glBindBuffer(GL_ARRAY_BUFFER, triangles_.back().buffer);
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(batch.size() * sizeof(FloatTriangle)),
                 batch.data(), GL_STATIC_DRAW);
  }
  gl::check("keep the polygons");
}

bool GlSolids::suits(const kernels::LightingTask& task) const {
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  const kernels::DepthBuffer& view = task.view;
  return figure_.triangles() != nullptr && view.near - view.far < kDeepestInFloats &&
         std::max({view.width, view.end_row, task.shadows.buffer.width}) <= largest;
}

GLuint GlSolids::shared(const std::shared_ptr<const KeptStore>& store) {
  SharedStore& entry = stores_[store.get()];
  if (entry.source.expired()) {
    kernels::Memory& memory = job_.engine().memory();
    entry.buffer = std::make_unique<SharedBuffer>(link_, std::make_unique<GlStore>());
    entry.buffer->fill(memory, store->size() * sizeof(KeptSegment),
                       [&](DeviceSpan<std::byte> bytes) {
                         memory.copy(bytes.address(), store->span().address(), bytes.size());
                       });
    entry.source = store;
  }
  return entry.buffer->name();
}

void GlSolids::draw_tubes(const kernels::DepthBuffer& buffer, const Frame& frame, bool is_full) {
  const std::vector<KeptPart> parts =
      figure_.parts(cells_for(buffer, is_full), is_full && buffer.samples_per_pixel > 1);
  std::erase_if(stores_, [](const auto& entry) { return entry.second.source.expired(); });
  const kernels::ShadeRule rule = spread_shade_rule(job_, frame);
  set_lens(tubes_, buffer);
  tubes_.set("radii",
             kernels::Vector3{buffer.radii.half_step, buffer.radii.pen, buffer.radii.least});
  for (const KeptPart& part : parts) {
    const std::size_t start = part.slice.first * sizeof(KeptSegment);
    glBindBuffer(GL_ARRAY_BUFFER, shared(part.slice.store));
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, sizeof(KeptSegment), gl::as_offset(start));
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, sizeof(KeptSegment),
                          gl::as_offset(start + offsetof(KeptSegment, to)));
    glVertexAttribIPointer(2, 1, GL_UNSIGNED_INT, sizeof(KeptSegment),
                           gl::as_offset(start + offsetof(KeptSegment, bits)));
    tubes_.set("center", buffer.lens.axes.point(part.run->center()));
    tubes_.set("rule",
               std::array{static_cast<float>(rule.of(static_cast<double>(part.first_index), {})),
                          static_cast<float>(rule.per_segment), static_cast<float>(rule.per_depth),
                          static_cast<float>(rule.per_colour)});
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, static_cast<GLsizei>(part.slice.count));
  }
}

void GlSolids::draw_triangles(const kernels::DepthBuffer& buffer, const Frame& frame) const {
  set_lens(faces_, buffer);
  faces_.set("shade", static_cast<float>(polygon_shade(frame, 0)));
  for (const TriangleBatch& batch : triangles_) {
    glBindBuffer(GL_ARRAY_BUFFER, batch.buffer);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, sizeof(FloatTriangle), nullptr);
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, sizeof(FloatTriangle),
                          gl::as_offset(offsetof(FloatTriangle, b)));
    glVertexAttribPointer(2, 3, GL_FLOAT, GL_FALSE, sizeof(FloatTriangle),
                          gl::as_offset(offsetof(FloatTriangle, c)));
    faces_.set("center", buffer.lens.axes.point(batch.center));
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, batch.count);
  }
}

gl::Texture GlSolids::draw(const kernels::DepthBuffer& buffer, const Frame& frame, bool is_full) {
  gl::Texture samples = gl::make_texture(kDepthAndLook, buffer.width, buffer.end_row);
  const gl::Texture depths = gl::make_texture(kDepthTest, buffer.width, buffer.end_row);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, samples, 0);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depths, 0);
  glViewport(0, 0, buffer.width, buffer.end_row);
  glClearBufferfv(GL_COLOR, 0, std::array{kNoSample, 0.0F, 0.0F, 0.0F}.data());
  glClearBufferfv(GL_DEPTH, 0, std::array{0.0F}.data());
  glEnable(GL_DEPTH_TEST);  // Without a depth buffer attached, it has no effect.
  glDepthFunc(GL_GEQUAL);
  glBindVertexArray(instances_);
  draw_tubes(buffer, frame, is_full);
  draw_triangles(buffer, frame);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, 0, 0);
  return samples;
}

gl::Texture GlSolids::paint(const SolidView& view, const kernels::LightingTask& task,
                            const Frame& frame, bool is_full) {
  const kernels::ShadowMap& shadows = task.shadows;
  const int has_shadows = shadows.buffer.width > 0 ? 1 : 0;
  const gl::Texture samples = draw(task.view, frame, is_full);
  const gl::Texture shadow_map =
      has_shadows != 0 ? draw(shadows.buffer, frame, is_full) : gl::Texture();
  const gl::Texture taps = texture_of(SolidView::taps(view.sky_reach(frame.height)));
  const gl::Texture palette = gl::make_texture(gl::kRgba8, 256, 1, make_palette(frame).data());
  glBindVertexArray(no_attributes_);

  fronting_.use();
  fronting_.bind("samples", 0, samples);
  const gl::Texture fronts = fill_texture(fronting_, kDepthAndLook, frame);

  exposing_.use();
  exposing_.bind("fronts", 0, fronts);
  exposing_.bind("taps", 1, taps);
  exposing_.bind("shadow_map", 2, shadow_map);
  exposing_.set("has_shadows", has_shadows);
  exposing_.set("pattern",
                std::array{static_cast<float>(task.pattern_x), static_cast<float>(task.pattern_y)});
  exposing_.set("per_distance", static_cast<float>(task.view.lens.per_distance));
  exposing_.set("to_sun", shadows.from_view);
  exposing_.set("sun_offset", shadows.from_view.position);
  exposing_.set("shadow_reach", std::min(shadows.reach, 1e30F));
  const gl::Texture exposures = fill_texture(exposing_, gl::kRgba8, frame);

  resolving_.use();
  resolving_.bind("samples", 0, samples);
  resolving_.bind("fronts", 1, fronts);
  resolving_.bind("exposures", 2, exposures);
  resolving_.bind("palette", 3, palette);
  resolving_.set("is_lit", task.is_lit ? 1 : 0);
  resolving_.set("has_shadows", has_shadows);
  resolving_.set("to_sun", kernels::kToSun.as<double>());
  resolving_.set("depth_cue", std::array{static_cast<float>(task.view.far),
                                         task.view.nearness_per_sample * task.per_nearness});
  resolving_.set("background", gl::as_floats(task.background));
  gl::Texture picture = fill_texture(resolving_, gl::kRgba8, frame);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
  glFinish();
  gl::check("draw the picture");
  return picture;
}

}  // namespace lsys
