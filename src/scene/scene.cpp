#include "scene/scene.hpp"

namespace lsys {

mpz_class Scene::segments() {
  const auto [begin, end] = window();
  // Without segments, a window counts polygons.
  if (end != SIZE_MAX && !features().has_polygons) return end - begin;
  const mpz_class count = all_segments();
  return count == 0 ? count : (end == SIZE_MAX ? count : mpz_class(end)) - begin;
}

PolygonSink Scene::checking(const PolygonSink& sink) {
  if (!range_.needs_checks<Segment3<double>>()) return sink;
  return [this, &sink](const Polygon& polygon) {
    range_.check(polygon.corners);
    sink(polygon);
  };
}

void Scene::stream_polygons(bool seen_by_camera, const PolygonSink& sink) {
  Scene& source = of_polygons();
  if (const auto corners = source.prepare({Content::corners, seen_by_camera, "filling"}))
    lsys::stream_polygons(source.engine(), *corners, checking(sink));
}

void Scene::stream_layered_polygons(const PolygonSink& sink, const LineSink& line_sink) {
  const Content content = features().is_3d ? Content::corners : Content::both;
  Scene& source = of_polygons();
  if (const auto corners = source.prepare({content, false, "filling"}))
    lsys::stream_polygons(source.engine(), *corners, checking(sink), line_sink);
}

void Scene::stream_triangles(bool seen_by_camera, const TriangleSink& sink) {
  Scene& source = of_polygons();
  const auto corners = source.prepare({Content::corners, seen_by_camera, "filling"});
  if (!corners) return;
  lsys::stream_triangles(source.engine(), *corners, [&](std::span<const kernels::Triangle> batch) {
    const bool checks = range_.needs_checks<Segment3<double>>();
    for (const kernels::Triangle& one : batch.first(checks ? batch.size() : 0))
      range_.check(std::array{one.a, one.b, one.c});
    sink(batch);
  });
}

}  // namespace lsys
