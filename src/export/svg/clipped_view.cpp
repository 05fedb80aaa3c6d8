#include "export/svg/clipped_view.hpp"

#include "export/mesh/limb_mesh.hpp"
#include "export/svg/path_writer.hpp"
#include "graph/clip_outline.hpp"

namespace lsys {

using kernels::Vector3;

ClippedView::ClippedView(Scene& scene, const Frame& frame) : scene_(scene), frame_(frame) {
  const double per_distance = camera_.perspective.per_distance;
  const Vector3& pivot = camera_.pivot;
  if (std::isfinite(frame.nearest(camera_)))
    bounds_.push_back({{0, 0, 1}, frame.nearest(camera_), false});

  const Box view = box_in_view(frame);
  for (const auto& [along, edge] : {std::pair{Vector3{1, 0, 0}, view.max_x},
                                    {{-1, 0, 0}, -view.min_x},
                                    {{0, 1, 0}, view.max_y},
                                    {{0, -1, 0}, -view.min_y}}) {
    const double reach = edge - along.dot(pivot);
    const Vector3 outward = along + Vector3{0, 0, reach * per_distance};
    bounds_.push_back(
        {outward * (1 / outward.length()), (reach + outward.dot(pivot)) / outward.length(), true});
  }

  if (!frame.ground) return;
  const Vector3& up = camera_.axes.left;
  const double level = up.dot(camera_.axes.point({0, frame.ground_level, 0}));
  const double height = up.z + (up.dot(pivot) - level) * per_distance;
  if (std::abs(height) < 1e-9) return;  // It is seen edge on.
  const double side = height > 0 ? -1 : 1;
  into_ground_ = up * side;
  bounds_.push_back(
      {into_ground_, level * side + 0.01 / frame.scale, false});  // What lies on it shows.
}

std::vector<Vector3> ClippedView::ground() const {
  if (into_ground_.length() == 0) return {};
  // A ray meets the ground if it runs into it.
  const Vector3 across =
      Vector3{into_ground_.x, into_ground_.y, 0} * -camera_.perspective.per_distance;
  const auto [left, bottom, right, top] = box_in_view(frame_);
  const std::array<Vector3, 4> view{
      {{left, bottom, 0}, {right, bottom, 0}, {right, top, 0}, {left, top, 0}}};
  return clipped_outline<double>(view, across, across.dot(camera_.pivot) - into_ground_.z);
}

void ClippedView::add_polygon(std::span<const Vector3> corners, std::uint32_t colour,
                              const PolygonSink& sink) const {
  std::vector<Vector3> seen;
  for (const Vector3& corner : corners) seen.push_back(camera_.axes.point(corner));
  for (const Bound& bound : bounds_) {
    const auto is_beyond = [&](const Vector3& corner) {
      return corner.dot(bound.outward) > bound.limit;
    };
    if (std::ranges::all_of(seen, is_beyond)) return;
    if (std::ranges::any_of(seen, is_beyond))
      seen = clipped_outline<double>(seen, bound.outward, bound.limit);
  }
  for (Vector3& corner : seen) corner = camera_.project(corner);
  sink({seen, colour});
}

bool ClippedView::is_faceted(float width) const {
  constexpr double kWidestStroke = 3;  // In pixels.
  // A polygon has no place in a gradient.
  return scene_.features().has_smooth_limbs &&
         (frame_.colour_mode == ColourMode::flat || frame_.colour_mode == ColourMode::turtle) &&
         stroke_width(frame_, width) * frame_.scale > kWidestStroke;
}

void ClippedView::stream_limbs(const PolygonSink& sink) const {
  const ShapeLibrary* const library = scene_.grammar().shapes.get();
  LimbJoiner joiner(0.5, library, [&](const kernels::Limb& limb, std::int64_t /*heir*/) {
    if (!is_faceted(static_cast<float>(limb.start.width / frame_.width_unit)) || limb.length() == 0)
      return;
    const std::uint8_t tint = limb.attributes.colour.index;
    const IndexedTriangles mesh = triangles_of(limb, {0.2 / frame_.scale, 6, false});
    for (const auto [a, b, c] : mesh.corners) {
      const auto corner = [&](std::uint32_t i) {
        return limb.from + mesh.vertices[i].position.as<double>();
      };
      add_polygon(std::array{corner(a), corner(b), corner(c)},
                  library != nullptr ? library->colour_of(tint, limb.texture) : tint, sink);
    }
  });
  scene_.stream_shapes({[](const Polygon& /*polygon*/) {},
                        [&](const auto& line, kernels::Attributes attributes) {
                          attributes.width *= static_cast<float>(frame_.width_unit);
                          joiner.add(line, attributes, 0);
                        },
                        [](const PlacedSurface& /*surface*/) {}});
  joiner.finish();
}

void ClippedView::stream_polygons(const PolygonSink& sink) const {
  scene_.stream_outlines(
      false, [&](const Polygon& polygon) { add_polygon(polygon.corners, polygon.colour, sink); });
  if (scene_.features().has_smooth_limbs) stream_limbs(sink);
}

void ClippedView::stream_lines(const SeenLineSink& sink) const {
  const SegmentShader shader(scene_, frame_);
  std::uint64_t index = 0;
  scene_.stream<Segment3<double>>({.with_attributes = true}, [&](const auto& chunk) {
    for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
      const auto [x0, y0, z0, x1, y1, z1] = chunk.lines[i];
      const int shade = entry_for(shader.shade(index++, chunk.attributes[i]));
      const Vector3 from{x0, y0, z0}, to{x1, y1, z1};
      if (from == to || !is_faceted(chunk.attributes[i].width))
        add_tube(camera_.axes.point(from), camera_.axes.point(to), shade, chunk.attributes[i].width,
                 sink);
    }
  });
}

void ClippedView::add_tube(Vector3 from, Vector3 to, int shade, float width,
                           const SeenLineSink& sink) const {
  const double radius = stroke_width(frame_, width) / 2;
  if (const double per_distance = camera_.perspective.per_distance; per_distance > 0) {
    const Vector3 to_eye = camera_.pivot + Vector3{0, 0, 1 / per_distance} - from;
    const Vector3 span = to - from;
    const double closest = std::clamp(to_eye.dot(span) / (span.dot(span) + 1e-300), 0.0, 1.0);
    if ((to_eye - span * closest).length() <= radius)
      return;  // From inside a tube, the eye sees out.
  }
  for (const auto& [outward, limit, is_a_side] : bounds_) {
    const double first = from.dot(outward) - limit - (is_a_side ? radius : 0);
    const double second = to.dot(outward) - limit - (is_a_side ? radius : 0);
    if (first > 0 && second > 0) return;
    if (first > 0 || second > 0)
      (first > 0 ? from : to) = from + (to - from) * (first / (first - second));
  }

  // The width changes by at most a thirtieth, or by half a pixel, from one piece to the next.
  const double taper = std::log(camera_.gain(to.z) / camera_.gain(from.z));
  const double pixels = 2 * radius * frame_.scale * camera_.gain(std::max(from.z, to.z));
  const int pieces = 1 + static_cast<int>(std::abs(taper) * std::min(30.0, 2 * pixels));
  Vector3 start = from;
  for (int piece = 1; piece <= pieces; ++piece) {
    const Vector3 end =
        piece == pieces
            ? to
            : from + (to - from) * (std::expm1(-taper * piece / pieces) / std::expm1(-taper));
    const Vector3 middle = (start + end) * 0.5;
    const Vector3 first = camera_.project(std::exchange(start, end));
    const Vector3 last = camera_.project(end);
    const double gain = camera_.gain(middle.z);
    const double stretch = camera_.perspective.around(middle - camera_.pivot)
                               .stretch(last.x - first.x, last.y - first.y, radius * gain);
    sink({first.x, first.y, first.z, last.x, last.y, last.z}, shade,
         width * static_cast<float>(gain * stretch));
  }
}

}  // namespace lsys
