#include "scene/exact/figure_piece.hpp"

#include <algorithm>

#include "graph/clip_outline.hpp"

namespace lsys {
namespace {

// A part that runs nearly along the ray is kept up to this many times as long.
constexpr Wide kSteepest = 64;

LongPoint sideways(const LongPoint& point) { return {point.x, point.y, 0}; }

Wide size_of(const LongPoint& point) { return point.as<Wide>().length(); }

/// A segment with a radius, in the frame of the ray.
struct Capsule {
  LongPoint start;
  LongPoint along;
  LongNumber radius;

  LongPoint at(const LongNumber& share) const { return start + along * share; }

  /// Where its endless axis comes closest to the ray. Along the ray, that is the nearer end.
  LongNumber closest_share() const {
    const LongNumber square = sideways(along).dot(along);
    return square == 0 ? (along.z > 0 ? 1 : 0) : 0 - sideways(start).dot(along) / square;
  }

  struct Entry {
    LongNumber z;
    LongNumber share;  ///< Of the point of the axis that lies under it.
  };

  /// Where the ray enters it. The ray must meet it.
  Entry entry() const {
    std::optional<Entry> nearest;
    const auto consider = [&](const Entry& entry) {
      if (!nearest || entry.z > nearest->z) nearest = entry;
    };
    const auto half_chord_squared = [&](const LongPoint& center) {
      return radius * radius - sideways(center).dot(center);
    };
    for (const double end : {0.0, 1.0}) {
      if (const LongNumber square = half_chord_squared(at(end)); square >= 0)
        consider({at(end).z + sqrt(square), end});
    }
    const LongNumber share = closest_share();
    const LongNumber square = half_chord_squared(at(share));
    if (const LongNumber width = sideways(along).length(); width > 0 && square >= 0) {
      const LongNumber rise = sqrt(square) * along.length() / width;
      const LongNumber under = share + rise * along.z / along.dot(along);
      if (under >= 0 && under <= 1) consider({at(share).z + rise, under});
    }
    return nearest.value_or(Entry{at(share).z, share});
  }
};

/// Shrinks a capsule to that radius about the place where the ray meets it, or passes it by. The
/// view of radius `view` then shows the same. `share` says where on the axis that place is.
void shrink(Capsule& capsule, LongNumber& share, const LongNumber& radius, const LongNumber& view) {
  const LongNumber factor = radius / capsule.radius;
  const LongPoint offset = sideways(capsule.at(share));
  const LongNumber inside = capsule.radius - offset.length();
  LongPoint middle;
  if (inside * factor > 2 * view) {
    const Capsule::Entry entry = capsule.entry();
    const LongPoint surface{0, 0, entry.z};
    share = entry.share;
    middle = surface + (capsule.at(share) - surface) * factor;
  } else {  // Near its outline, which must stay where it is.
    middle = offset * ((radius - std::min(inside, 2 * view)) / offset.length());
    middle.z = capsule.at(share).z;
  }
  capsule = {middle - capsule.along * (share * factor), capsule.along * factor, radius};
}

bool trim_segment(FigurePiece& piece, double length, const Sight& sight) {
  const LongAxes seen = sight.to_ray.then(piece.axes);
  Capsule capsule{seen.position, seen.heading * length, 0};
  LongNumber share = std::clamp<LongNumber>(capsule.closest_share(), 0, 1);
  const Wide first_width = piece.width;
  const Wide last_width =
      piece.sequels ? std::max<Wide>(piece.sequels->set, piece.sequels->inherited * piece.width)
                    : piece.width;
  const auto width_at = [&](const LongNumber& place) {
    return first_width + (last_width - first_width) * static_cast<Wide>(place);
  };
  const Wide radius = std::max<Wide>(width_at(share), 0) * sight.radius_per_width;
  capsule.radius = LongNumber::exactly(radius);
  const Wide view = sight.radius_at(static_cast<Wide>(capsule.at(share).z));
  if (sideways(capsule.at(share)).length() > capsule.radius + LongNumber::exactly(view))
    return false;

  const Wide whole = size_of(capsule.along);
  const Wide kept_radius = std::min(radius, sight.widest * view);
  if (kept_radius < radius) {
    shrink(capsule, share, LongNumber::exactly(kept_radius), LongNumber::exactly(view));
    if (!sight.has_depth) capsule.start.z = 0;
    piece.width = kept_radius / sight.radius_per_width;
    piece.sequels.reset();
  }
  LongNumber from = 0;
  LongNumber to = 1;
  if (const Wide size = size_of(capsule.along); size > 0) {
    const Wide slope = std::max(size_of(sideways(capsule.along)), size / kSteepest);
    const LongNumber reach = LongNumber::exactly((kept_radius + 2 * view) / slope);
    from = std::max<LongNumber>(share - reach, 0);
    to = std::min<LongNumber>(share + reach, 1);
  }
  if (piece.sequels) {
    piece.width = width_at(from);
    piece.sequels = {0, static_cast<float>(piece.width > 0 ? width_at(to) / piece.width : 1)};
  }
  const LongAxes to_world = inverse_of_rigid(sight.to_ray);
  const Wide kept = size_of(capsule.along * (to - from));
  const LongNumber factor = LongNumber::exactly(whole > 0 ? kept / whole : 1);
  piece.axes = {piece.axes.heading * factor, piece.axes.left * factor, piece.axes.up * factor,
                to_world.point(capsule.at(from))};
  piece.center = to_world.point(capsule.at((from + to) * 0.5));
  piece.radius = kept / 2 + kept_radius;
  return true;
}

bool trim_polygon(FigurePiece& piece, const Sight& sight) {
  std::vector<LongPoint> outline;
  for (const LongPoint& corner : piece.corners) outline.push_back(sight.to_ray.point(corner));
  // The cone's sides, as planes through the eye.
  const LongNumber half = LongNumber::exactly(2 * sight.radius);
  const LongNumber taper = half * LongNumber::exactly(sight.perspective.per_distance);
  for (const LongPoint& side : {LongPoint{1, 0, taper}, LongPoint{-1, 0, taper},
                                LongPoint{0, 1, taper}, LongPoint{0, -1, taper}})
    outline = clipped_outline<LongNumber>(outline, side, half);
  if (outline.size() < 3) return false;
  const LongNumber nearest = std::ranges::max(outline, {}, &LongPoint::z).z;
  const LongNumber deepest = LongNumber::exactly(4 * kSteepest * sight.radius);
  outline = clipped_outline<LongNumber>(outline, {0, 0, -1}, deepest - nearest);

  const LongAxes to_world = inverse_of_rigid(sight.to_ray);
  piece.corners.clear();
  for (const LongPoint& corner : outline) piece.corners.push_back(to_world.point(corner));
  piece.enclose_corners();
  return true;
}

}  // namespace

void FigurePiece::enclose_corners() {
  center = corners[0];
  radius = 0;
  for (const LongPoint& corner : corners) radius = std::max(radius, size_of(corner - center));
}

void FigurePiece::transform(const LongAxes& map, Wide scale) {
  for (LongPoint& corner : corners) corner = map.point(corner);
  axes = map.then(axes);
  center = map.point(center);
  radius *= scale;
}

bool trim_to_sight(FigurePiece& piece, const WordGraph& graph, const Sight& sight) {
  const WidePoint seen = sight.to_ray.point(piece.center).as<Wide>();
  const Wide view = sight.radius_at(seen.z - piece.radius);
  const bool is_polygon = !piece.corners.empty();
  if (piece.radius > std::max<Wide>(sight.largest, 2) * view) {
    if (is_polygon && piece.tags.empty()) return trim_polygon(piece, sight);
    if (!is_polygon && graph.is_leaf(piece.node))
      return trim_segment(piece, graph.command(piece.node).amount, sight);
  }
  return !(std::hypot(seen.x, seen.y) > piece.radius + view);
}

LongAxes inverse_of_rigid(const LongAxes& axes) {
  const auto& [x, y, z, position] = axes;
  LongAxes inverse{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}};
  inverse.position = inverse.direction(position) * -1;
  return inverse;
}

}  // namespace lsys
