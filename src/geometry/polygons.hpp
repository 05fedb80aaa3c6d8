#pragma once

#include <functional>
#include <span>

#include "backends/engine.hpp"
#include "geometry/figure.hpp"

namespace lsys {

struct Polygon {
  std::span<const kernels::Vector3> corners;
  std::uint32_t colour;  ///< The turtle's index.
  /// How many segments are drawn before the polygon closes. They are counted only in a figure of
  /// Content::both.
  std::uint64_t segments_before = 0;
};

using PolygonSink = std::function<void(const Polygon&)>;
using LineSink = std::function<void(const Segment3<double>&, const kernels::Attributes&)>;
using TriangleSink = std::function<void(std::span<const kernels::Triangle>)>;

/// Hands over the polygons of a figure of corners, in the order that they close. Polygons nest
/// apart from brackets, and one that is never closed is left out. Throws an InputError for a '}'
/// that closes nothing. In a figure of Content::both, `line_sink` gets the segments between them.
void stream_polygons(Engine& engine, const Figure& corners, const PolygonSink& sink,
                     const LineSink& line_sink = {});

/// As `stream_polygons`, but hands over triangles, in batches. A triangle's shade is its colour
/// index.
void stream_triangles(Engine& engine, const Figure& corners, const TriangleSink& sink);

}  // namespace lsys
