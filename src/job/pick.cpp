#include "job/pick.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "job/shot.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

constexpr double kReach = 5;  // Pixels.
constexpr std::size_t kMostPickedPieces = 512;

/// Keeps the best of the segments that it is shown. Of those that cover the pixel, that is the one
/// in front, or else the one drawn last.
class Contest {
 public:
  Contest(const Frame& frame, double reach)
      : pen_(frame.line_width / 2), best_(-reach, -HUGE_VALL) {}

  /// The ends are in pixels from the one in question. Returns whether it is the best so far.
  bool enter(kernels::Vector2 from, kernels::Vector2 to, Wide z, double radius) {
    const Vector3 start{from.x, from.y, 0};
    const Vector3 along = Vector3{to.x, to.y, 0} - start;
    const double square = along.dot(along);
    const double share = square > 0 ? std::clamp(-start.dot(along) / square, 0.0, 1.0) : 0;
    const double gap = (start + along * share).length() - std::max(radius, pen_);
    const std::pair<double, Wide> score(-std::max(gap, 0.0), z);
    if (!(score >= best_)) return false;
    best_ = score;
    return true;
  }

 private:
  double pen_;
  std::pair<double, Wide> best_;
};

Picked pick_by_tracing(Job& job, const Frame& frame, kernels::Vector2 pixel) {
  if (!job.plan().traces_to_pick) return {};
  kernels::Projection projection = frame.projection();
  projection.half_width -= pixel.x;
  projection.half_height -= pixel.y;
  Contest contest(frame, kReach);
  const kernels::Camera<double> camera = job.camera();
  const double nearest = frame.cut ? camera(frame.cut->as<double>()).z : HUGE_VAL;
  std::uint64_t index = 0;
  std::optional<std::uint64_t> best;
  job.stream<Segment3<double>>(
      {.with_attributes = true},
      [&](const auto& chunk) {
        for (std::size_t i = 0; i < chunk.lines.size(); ++i, ++index) {
          const auto [x0, y0, z0, x1, y1, z1] = chunk.lines[i];
          const double radius = chunk.attributes[i].width * frame.width_unit * frame.scale / 2;
          if (std::min(z0, z1) <= nearest &&
              contest.enter(projection(x0, y0), projection(x1, y1), z0 + z1, radius))
            best = index;
        }
      },
      {.seen_by_camera = true});
  return {best ? std::to_string(*best) : ""};
}

/// Nothing if the figure cannot be walked.
std::optional<Picked> pick_by_walking(Job& job, const Frame& frame, const SeenPlace& place,
                                      double reach) {
  const double step = job.system().step;
  const Wide pixels_per_step = static_cast<Wide>(frame.scale) * step;
  PieceQuery query{sight_at(job.overview(), job.figure().angles(), place,
                            (reach + frame.line_width) / frame.scale, step)};
  Sight& sight = query.sight;
  sight.radius_per_width = static_cast<Wide>(frame.width_unit) / step / 2;
  sight.largest = 0.125;
  if (frame.cut) sight.cut_at(*frame.cut, step);
  query.most = kMostPickedPieces;
  query.merges_repeats = true;
  const auto found = job.exact().find(query, static_cast<double>(-std::log2(pixels_per_step)));
  if (!found) return std::nullopt;

  const GraphTraits& traits = job.exact().figure(HUGE_VAL)->traits();
  const auto in_pixels = [&](const LongPoint& point) {
    const WidePoint seen = sight.to_ray.point(point).as<Wide>();
    const WidePoint scaled = seen * (pixels_per_step * sight.radius / sight.radius_at(seen.z));
    return kernels::Vector2{static_cast<double>(scaled.x), static_cast<double>(scaled.y)};
  };
  Contest contest(frame, reach);
  Picked picked;
  std::optional<LongNumber> first_z;
  for (const FigurePiece& piece : found->pieces) {
    const bool has_segments = piece.corners.empty() && traits[piece.node].has_segments;
    if (!has_segments && !picked.point) picked.point = piece.center * step;
    if (!has_segments) continue;
    const LongPoint start = traits.graph().is_leaf(piece.node) ? piece.axes.position : piece.center;
    const LongNumber z = sight.to_ray.point(piece.center).z;
    if (!first_z) first_z = z;
    if (contest.enter(in_pixels(start), in_pixels(piece.center * 2 - start),
                      static_cast<Wide>(z - *first_z),
                      static_cast<double>(piece.width * sight.radius_per_width * pixels_per_step)))
      picked = {piece.segments_before.get_str(), piece.center * step};
  }
  return picked;
}

}  // namespace

Picked pick(Job& job, const Frame& frame, kernels::Vector2 pixel) {
  const SeenPlace place = frame.place_at(pixel);
  const bool is_deep = is_beyond_doubles(job, frame);
  std::optional<Picked> picked = is_deep || (job.plan().has_graph && job.plan().finds_pieces)
                                     ? pick_by_walking(job, frame, place, kReach)
                                     : std::nullopt;
  if (!picked) return pick_by_tracing(job, frame, pixel);
  if (!picked->point && is_deep && job.features().is_3d) {
    const double whole_view = std::hypot(frame.width, frame.height);
    picked->point = pick_by_walking(job, frame, place, whole_view).value_or(Picked{}).point;
  }
  return *picked;
}

}  // namespace lsys
