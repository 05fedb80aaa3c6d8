#pragma once

#include "picture/labels/labelled_shapes.hpp"

namespace lsys {

/// The surface of a figure: one side of each triangle without what is cut out, the side of each
/// tube, and as much of its round ends as stands out from its neighbours.
class PlantSurface {
 public:
  struct Point {
    kernels::Triple<float> position, normal;
    std::int32_t organ;
  };

  /// The shapes must outlive it.
  explicit PlantSurface(const LabelledShapes& shapes);

  // By organ.
  std::vector<double> areas() const;
  /// That of its segments together. Without any, how far it reaches from where it starts.
  std::vector<double> lengths() const;

  /// Independent and uniform. Where there is no surface, they are NaN and their organ is -1.
  std::vector<Point> sample(std::size_t count, std::uint64_t seed) const;

 private:
  using Shares = std::array<double, 3>;

  void find_caps();
  double side_of(const kernels::Cone& cone) const;
  std::array<kernels::Vector3, 3> corners_of(const kernels::SurfacePiece& piece,
                                             std::uint32_t skin) const;
  bool is_cut_out(const kernels::SkinPoint& point) const;
  double opaque_share(const kernels::Skin& skin) const;
  /// `area` is the way into that shape's own.
  Point on_cone(std::size_t index, double area, double turn) const;
  std::optional<Point> on_piece(const kernels::SurfacePiece& piece, double area,
                                Shares shares) const;

  const LabelledShapes& shapes_;
  std::vector<std::array<double, 2>> caps_;  // By cone: how high the bare part of each ball is.
  std::vector<double> before_{0};  // The area of the cones, flakes and pieces before each.
};

}  // namespace lsys
