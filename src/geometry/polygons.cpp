#include "geometry/polygons.hpp"

#include <algorithm>
#include <vector>

#include "geometry/cpfg_shapes.hpp"
#include "geometry/host_target.hpp"
#include "grammar/shapes/cut_out.hpp"
#include "grammar/text.hpp"
#include "graph/triangulate.hpp"

namespace lsys {
namespace {

using kernels::Triangle;
using kernels::Vector3;

/// A corner that is still growing lies part of the way from the corner before.
void hold_back(std::span<Vector3> corners, std::span<const std::uint8_t> lags) {
  if (lags.empty() || std::ranges::max(lags) == 0) return;
  const auto first = static_cast<std::size_t>(std::ranges::min_element(lags) - lags.begin());
  for (std::size_t step = 1; step < corners.size(); ++step) {
    const std::size_t i = (first + step) % corners.size();
    const Vector3& before = corners[(first + step - 1) % corners.size()];
    corners[i] = corners[i] + (before - corners[i]) * (lags[i] / 255.0);
  }
}

/// Puts the records of corners and tags together.
class ShapeAssembler {
 public:
  /// `camera` puts the polygons in perspective.
  ShapeAssembler(const Figure& figure, const ShapeSinks& sinks,
                 const kernels::Camera<double>& camera)
      : figure_(figure), sinks_(sinks), camera_(camera) {
    if (library_ != nullptr && library_->has_cpfg_shapes)
      cpfg_.emplace(figure.grammar.system, *library_);
  }

  bool is_past_the_window() const { return passed_ >= figure_.window.end; }
  std::size_t bytes() const {
    return (points_.size() + open_.size() + tags_.size()) * sizeof(Vector3);
  }

  void take(const Segment3<double>& line, kernels::Attributes record) {
    records_ += record.corner != kernels::Corner::none ? 1 : 0;
    // An outline is of the organ that drew it, which need not have made its braces.
    if (record.corner == kernels::Corner::marks || record.corner == kernels::Corner::tags)
      last_drawn_ = records_ - 1;
    switch (record.corner) {
      case kernels::Corner::none:
        record.lag = cpfg_ ? cpfg_->texture_at(record.depth) : 0;
        if (sinks_.line && is_wanted()) sinks_.line(line, record);
        ++passed_;
        return;
      case kernels::Corner::opens:
        return open_.push_back({points_.size(), tags_.size()});
      case kernels::Corner::closes:
        return close(record);
      case kernels::Corner::marks:
        if (open_.empty()) return;
        points_.push_back({line.x1, line.y1, line.z1});
        return lags_.push_back(record.lag);
      case kernels::Corner::tags:
        record.colour.sets = 1;  // Here every colour is final.
        if (cpfg_ && record.lag < static_cast<std::uint8_t>(Tag::first_shape))
          cpfg_->take(record, points_, surface_sink_);
        if (!open_.empty() && record.lag >= static_cast<std::uint8_t>(Tag::cylinder_start))
          tags_.push_back({record.lag, record.colour,
                           static_cast<std::uint32_t>(points_.size() - open_.back().first_point)});
    }
  }

 private:
  struct OpenPolygon {
    std::size_t first_point, first_tag;
  };

  bool is_wanted() const { return passed_ >= figure_.window.begin && !is_past_the_window(); }

  void close(const kernels::Attributes& record) {
    if (open_.empty())
      throw InputError(printable(figure_.grammar.system.name) + ": a '}' closes no polygon");
    const auto [first_point, first_tag] = open_.back();
    const std::span corners = std::span(points_).subspan(first_point);
    if (tags_.size() > first_tag) {
      library_->place(corners, std::span(tags_).subspan(first_tag), surface_sink_,
                      cpfg_ ? cpfg_->texture_at(std::max(record.depth, 1U) - 1) : 0);
    } else {
      hold_back(corners, std::span(lags_).subspan(first_point));
      add_polygon(corners, record.colour.index);
    }
    if (figure_.counts_polygons) ++passed_;
    points_.resize(first_point);
    lags_.resize(first_point);
    tags_.resize(first_tag);
    open_.pop_back();
  }

  void add_polygon(std::span<Vector3> corners, std::uint32_t colour) const {
    for (Vector3& corner : corners.first(camera_.perspective.per_distance > 0 ? corners.size() : 0))
      corner = camera_.project(corner);
    if (is_wanted())
      sinks_.polygon({corners, colour, figure_.counts_polygons ? 0 : passed_ - figure_.window.begin,
                      last_drawn_});
  }

  void add_surface(PlacedSurface surface) const {
    surface.record = last_drawn_;
    if (!is_wanted()) return;
    if (sinks_.surface) return sinks_.surface(surface);
    const auto add = [&](std::span<Vector3> corners) {
      for (Vector3& corner : corners) corner = surface.frame.point(corner);
      add_polygon(corners, library_->colour_of(surface.colour.index, surface.texture));
    };
    const TextureImage* const image =
        surface.texture > 0 ? library_->textures[surface.texture - 1].image.get() : nullptr;
    const std::vector<SurfaceVertex>& vertices = surface.mesh->finest().vertices;
    for (const auto [a, b, c] : surface.mesh->finest().corners) {
      std::array corners{vertices[a].position.as<double>(), vertices[b].position.as<double>(),
                         vertices[c].position.as<double>()};
      sinks_.cuts_out&& image != nullptr && image->cuts_out
          ? cut_out({vertices[a], vertices[b], vertices[c]}, *image, add)
          : add(corners);
    }
  }

  const Figure& figure_;
  const ShapeSinks& sinks_;
  kernels::Camera<double> camera_;
  const ShapeLibrary* library_ = figure_.grammar.shapes.get();
  std::optional<CpfgShapes> cpfg_;
  SurfaceSink surface_sink_ = [this](const PlacedSurface& surface) { add_surface(surface); };
  std::vector<Vector3> points_;
  std::vector<std::uint8_t> lags_;  // By point.
  std::vector<OutlineTag> tags_;
  std::vector<OpenPolygon> open_;
  std::uint64_t passed_ = 0;  // Of what the window counts.
  std::uint64_t records_ = 0;
  std::uint64_t last_drawn_ = 0;
};

}  // namespace

void stream_shapes(Engine& engine, const Figure& corners, const ShapeSinks& sinks) {
  // A frame in perspective is no frame, so that has to wait until the surfaces are placed.
  Figure figure = corners;
  if (figure.grammar.shapes) figure.camera.perspective = {};
  ShapeAssembler assembler(figure, sinks,
                           figure.grammar.shapes ? corners.camera : kernels::Camera<double>{});
  struct Done : std::exception {};
  const auto take = [&](const auto& chunk) {
    for (std::size_t i = 0; i < chunk.lines.size(); ++i)
      assembler.take(chunk.lines[i], chunk.attributes[i]);
    if (assembler.bytes() > engine.memory().budget() / 8)
      throw kernels::OverBudget("the corners of one polygon");
    if (assembler.is_past_the_window()) throw Done();
  };
  try {
    stream<Segment3<double>>(engine, figure, {.with_attributes = true}, take);
  } catch (const Done&) {
    return;
  }
}

std::uint64_t count_polygons(Engine& engine, const Figure& corners) {
  std::uint64_t count = 0;
  stream<Segment3<double>>(engine, corners, {.with_attributes = true}, [&](const auto& chunk) {
    count +=
        std::ranges::count(chunk.attributes, kernels::Corner::closes, &kernels::Attributes::corner);
  });
  return count;
}

void stream_triangles(Engine& engine, const Figure& corners, const TriangleSink& sink) {
  std::vector<Triangle> batch;
  const std::size_t most_in_batch =
      std::min(engine.sizes().batch_strokes / 1024,
               std::max<std::size_t>(engine.memory().budget() / 2048, 4096));
  const PolygonSink add_polygon = [&](const Polygon& polygon) {
    for_each_triangle(polygon.corners, [&](const Vector3& a, const Vector3& b, const Vector3& c) {
      batch.push_back({a, b, c, polygon.colour, polygon.record});
      if (batch.size() < most_in_batch) return;
      sink(batch);
      batch.clear();
    });
  };
  stream_shapes(engine, corners, {add_polygon});
  if (!batch.empty()) sink(batch);
}

}  // namespace lsys
