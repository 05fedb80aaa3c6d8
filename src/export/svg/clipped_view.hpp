// A 3D figure as it shows where a plane bounds the view: that near an eye, a cut, or the ground.
// Smooth limbs come this way too, since they are made in the world.
#pragma once

#include "export/svg/filled_outlines.hpp"
#include "scene/scene.hpp"

namespace lsys {

class ClippedView {
 public:
  /// Gets a projected segment, the entry of its shade, and its width there.
  using SeenLineSink = std::function<void(const Segment3<double>&, int, float)>;

  static bool is_needed(Scene& scene, const Frame& frame) {
    return scene.overview().eye || frame.cut || frame.ground || scene.features().has_smooth_limbs;
  }

  /// Both must outlive it.
  ClippedView(Scene& scene, const Frame& frame);

  /// The outline of the part of the picture that the ground fills. It may be empty.
  std::vector<kernels::Vector3> ground() const;
  void stream_polygons(const PolygonSink& sink) const;
  /// A stroke has one width, so a tube that runs toward the eye comes in pieces.
  void stream_lines(const SeenLineSink& sink) const;

 private:
  /// What lies beyond `limit` along the unit vector is left out. In the camera's frame.
  struct Bound {
    kernels::Vector3 outward;
    double limit;
    bool is_a_side;  ///< Of the view, which the width of a tube may reach into.
  };

  /// `corners` are in the world.
  void add_polygon(std::span<const kernels::Vector3> corners, std::uint32_t colour,
                   const PolygonSink& sink) const;
  /// Whether a segment is drawn as the triangles of a limb, and not as a stroke.
  bool is_faceted(float width) const;
  void stream_limbs(const PolygonSink& sink) const;
  void add_tube(kernels::Vector3 from, kernels::Vector3 to, int shade, float width,
                const SeenLineSink& sink) const;

  Scene& scene_;
  const Frame& frame_;
  kernels::Camera<double> camera_ = scene_.camera();
  std::vector<Bound> bounds_;
  kernels::Vector3 into_ground_{0, 0, 0};  // Away from the eye's side of it.
};

}  // namespace lsys
