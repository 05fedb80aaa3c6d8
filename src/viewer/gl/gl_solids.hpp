#pragma once

#include <map>
#include <memory>
#include <vector>

#include "picture/kept_figure.hpp"
#include "picture/solid_view.hpp"
#include "viewer/gl/gl.hpp"
#include "viewer/gl/shared_buffer.hpp"

namespace lsys {

/// Draws a kept solid figure with OpenGL, from buffers that stay, and lights it as the PNG export
/// does. Tubes are instanced quads whose fragments find the surface and write its depth.
class GlSolids {
 public:
  /// The figure must outlive it.
  GlSolids(InteropLink& link, Job& job, KeptFigure& figure);

  /// Whether floats, and the largest texture, serve that view.
  bool suits(const kernels::LightingTask& task) const;

  /// Returns an RGBA texture, finished for any context to use.
  gl::Texture paint(const SolidView& view, const kernels::LightingTask& task, const Frame& frame,
                    bool is_full);

 private:
  struct SharedStore {
    std::weak_ptr<const KeptStore> source;
    std::unique_ptr<SharedBuffer> buffer;
  };

  struct TriangleBatch {
    gl::Buffer buffer;
    GLsizei count;
    kernels::Vector3 center;
  };

  GLuint shared(const std::shared_ptr<const KeptStore>& store);
  gl::Texture draw(const kernels::DepthBuffer& buffer, const Frame& frame, bool is_full);
  void draw_tubes(const kernels::DepthBuffer& buffer, const Frame& frame, bool is_full);
  void draw_triangles(const kernels::DepthBuffer& buffer, const Frame& frame) const;

  InteropLink& link_;
  Job& job_;
  KeptFigure& figure_;
  std::map<const KeptStore*, SharedStore> stores_;
  std::vector<TriangleBatch> triangles_;
  gl::Program tubes_{"tube_vertex", "tube_sample"};
  gl::Program faces_{"triangle_vertex", "triangle_sample"};
  gl::Program fronting_{"quad_vertex", "light_front"};
  gl::Program exposing_{"quad_vertex", "light_expose"};
  gl::Program resolving_{"quad_vertex", "light_resolve"};
  gl::VertexArray instances_ = gl::generate<gl::VertexArray>(glGenVertexArrays);
  gl::VertexArray no_attributes_ = gl::generate<gl::VertexArray>(glGenVertexArrays);
  gl::Framebuffer framebuffer_ = gl::generate<gl::Framebuffer>(glGenFramebuffers);
};

}  // namespace lsys
