#pragma once

#include <functional>
#include <span>

#include "backends/engine.hpp"
#include "geometry/figure.hpp"
#include "grammar/shapes/surface_mesh.hpp"

namespace lsys {

struct Polygon {
  std::span<const kernels::Vector3> corners;
  std::uint32_t colour;  ///< The turtle's index.
  /// How many segments are drawn before the polygon closes. They are counted only in a figure of
  /// Content::both.
  std::uint64_t segments_before = 0;
  std::uint64_t record = 0;  ///< The number of its last corner or tag, among their records.
};

using PolygonSink = std::function<void(const Polygon&)>;
using LineSink = std::function<void(const Segment3<double>&, const kernels::Attributes&)>;
using TriangleSink = std::function<void(std::span<const kernels::Triangle>)>;

struct ShapeSinks {
  PolygonSink polygon;
  /// It gets the segments between them, in a figure of Content::both. For the `lag`, see
  /// LimbJoiner.
  LineSink line{};
  /// Without it, each triangle of a surface is a polygon. It cannot take a figure in perspective.
  SurfaceSink surface{};
  bool cuts_out = false;  ///< Whether those polygons lack what their textures cut out.
};

/// Hands over the polygons and surfaces of a figure of corners, in the order that they close. They
/// nest apart from brackets, and one that is never closed is left out. Throws an InputError for a
/// '}' that closes nothing.
void stream_shapes(Engine& engine, const Figure& corners, const ShapeSinks& sinks);

/// A surface counts as one.
std::uint64_t count_polygons(Engine& engine, const Figure& corners);

/// As `stream_shapes`, but hands over triangles, in batches. A triangle's shade is its colour
/// index.
void stream_triangles(Engine& engine, const Figure& corners, const TriangleSink& sink);

}  // namespace lsys
