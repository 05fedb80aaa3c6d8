#include "scene/scene.hpp"

namespace lsys {

mpz_class Scene::segments() {
  const auto [begin, end] = window();
  // Without segments, a window counts polygons.
  if (end != SIZE_MAX && !features().has_polygons) return end - begin;
  const mpz_class count = all_segments();
  return count == 0 ? count : (end == SIZE_MAX ? count : mpz_class(end)) - begin;
}

void Scene::stream_corners(const Tracing& tracing, ShapeSinks sinks) {
  if (range_.needs_checks<Segment3<double>>()) {
    sinks.polygon = [this, sink = sinks.polygon](const Polygon& polygon) {
      range_.check(polygon.corners);
      sink(polygon);
    };
  }
  Scene& source = of_polygons();
  if (const auto corners = source.prepare(tracing))
    lsys::stream_shapes(source.engine(), *corners, sinks);
}

void Scene::stream_outlines(bool seen_by_camera, const PolygonSink& sink) {
  stream_corners({Content::corners, seen_by_camera, "filling"},
                 {.polygon = sink, .cuts_out = true});
}

void Scene::stream_shapes(ShapeSinks sinks) {
  const Content content = features().is_3d && !sinks.line ? Content::corners : Content::both;
  if (features().has_polygons) return stream_corners({content, false, "filling"}, std::move(sinks));
  if (!sinks.line) return;
  std::optional<Figure> figure = prepare({});
  if (!figure) return;
  figure->content = Content::both;
  lsys::stream_shapes(engine(), *figure, sinks);
}

void Scene::stream_triangles(const TriangleSink& sink) {
  Scene& source = of_polygons();
  const auto corners = source.prepare({Content::corners, false, "filling"});
  if (!corners) return;
  lsys::stream_triangles(source.engine(), *corners, [&](std::span<const kernels::Triangle> batch) {
    const bool checks = range_.needs_checks<Segment3<double>>();
    for (const kernels::Triangle& one : batch.first(checks ? batch.size() : 0))
      range_.check(std::array{one.a, one.b, one.c});
    sink(batch);
  });
}

}  // namespace lsys
