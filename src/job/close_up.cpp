#include "job/close_up.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "job/job.hpp"
#include "scene/exact/excerpt.hpp"

namespace lsys {
namespace {

// Sizes are in radii of the view.

// A loose close-up's view is at most 2^17 pixels, so doubles and floats place all of its pieces.
constexpr Wide kLoosePiece = 4;
constexpr Wide kWidestLooseTube = 64;
constexpr std::size_t kMostLoosePieces = 2048;
constexpr std::size_t kMostSnugPieces = 24576;  // So many lines across a view fill it.
constexpr std::size_t kBytesOfAPiece = 4096;
// A tight one takes ever larger pieces, until they are few enough.
constexpr std::array<Wide, 5> kTightPieces{0.125, 1, 8, 64, 512};
constexpr std::size_t kMostTightPieces = 1 << 14;
// A deep close-up is lit and seen as a part of a figure of at most this radius.
constexpr Wide kLargestLooseFigure = 0x1p23L;
constexpr Wide kLargestTightFigure = 0x1p30L;
// In pixels, the least that a view's radius stands for.
constexpr double kLog2FinestShare = -26;

std::optional<FoundPieces> find_in_sight(Job& whole, const CloseUpRequest& request,
                                         const Sight& sight) {
  const double log2_resolution =
      static_cast<double>(std::log2(
          std::min<Wide>(sight.radius, whole.overview().radius / whole.system().step + 1e-300L))) +
      kLog2FinestShare;
  const std::size_t snug =
      std::clamp(whole.options().memory / kBytesOfAPiece, kMostLoosePieces, kMostSnugPieces);
  PieceQuery query{sight, whole.segment_range(), request.is_snug ? snug : kMostLoosePieces,
                   request.is_deep};
  if (!request.is_tight) {
    query.sight.largest = kLoosePiece;
    query.sight.widest = kWidestLooseTube;
    return whole.exact().find(query, log2_resolution);
  }
  query.most = kMostTightPieces;
  std::optional<FoundPieces> found;
  for (const Wide largest : kTightPieces) {
    query.sight.largest = largest;
    found = whole.exact().find(query, log2_resolution);
    if (!found || found->is_whole) break;
  }
  return found;
}

/// Moves a view's pieces near the origin, and scales them to about the size of the view.
///
/// A figure far larger than the view is out of the reach of doubles. So it is replaced by a scale
/// model: the eye and the pivot come closer along the same lines, and the empty stretches along the
/// ray close up. Each run of pieces is scaled so that it looks as large as it did.
class Model {
 public:
  Model(const Overview& whole, const Sight& sight, double step, Wide largest_figure)
      : whole_(whole),
        sight_(sight),
        step_(step),
        unit_(std::exp2(std::round(std::log2(sight.radius)))),
        shrink_(std::min<Wide>(largest_figure * unit_ * step / whole.radius, 1)) {}

  /// The model's unit of length, in steps of the whole figure.
  Wide unit() const { return unit_; }

  void move(std::vector<FigurePiece>& pieces, const Scene& whole) {
    std::vector<std::pair<LongNumber, FigurePiece*>> fronts;
    fronts.reserve(pieces.size());
    for (FigurePiece& piece : pieces) {
      whole.poll();
      fronts.emplace_back(sight_.to_ray.point(piece.center).z + LongNumber::exactly(piece.radius),
                          &piece);
    }
    std::ranges::sort(fronts,
                      [](const auto& left, const auto& right) { return left.first > right.first; });
    const bool closes_gaps = shrink_ < 1 && whole_.is_3d;
    if (closes_gaps && !fronts.empty()) focus_ = fronts[0].first;

    const LongNumber gap = LongNumber::exactly(unit_);
    LongNumber back = focus_;  // Of the run in hand.
    LongNumber closing;        // How far the run moves toward the eye.
    LongAxes map = map_of(focus_, closing, 1);
    Wide gain = 1;
    for (const auto& [front, piece] : fronts) {
      whole.poll();
      if (closes_gaps && front < back - gap) {
        closing = closing + (back - gap - front);
        gain = gain_in_model(front, closing);
        map = map_of(front, closing, gain);
      }
      back = std::min(back, front - LongNumber::exactly(2 * piece->radius));
      piece->transform(map, gain / unit_);
      if (piece->width > 0) piece->width *= gain;
    }
  }

  // Call these after `move`.

  /// Where a point among the nearest pieces has gone. It is given in world units.
  LongPoint moved(const LongPoint& point) const {
    return map_of(focus_, 0, 1).point({point.x / step_, point.y / step_, point.z / step_});
  }

  /// The overview of the model.
  Overview overview() const {
    const LongPoint focus = inverse_of_rigid(sight_.to_ray).point({0, 0, focus_});
    const Wide factor = shrink_ / (unit_ * step_);
    Overview model = whole_;
    for (kernels::Vector3* const point : {&model.pivot, &model.middle})
      *point = ((point->as<LongNumber>() - focus * step_).as<Wide>() * factor).as<double>();
    model.radius = static_cast<double>(whole_.radius * factor);
    model.per_distance = static_cast<double>(whole_.per_distance / factor);
    model.step = static_cast<double>(std::min<Wide>(whole_.step / (unit_ * step_), 1));
    return model;
  }

 private:
  /// How much larger what lies at that z must be, to look the same from where the model has it.
  Wide gain_in_model(const LongNumber& z, const LongNumber& closing) const {
    const kernels::Perspective<Wide>& perspective = sight_.perspective;
    const Wide behind_focus = static_cast<Wide>(focus_ - z - closing) / shrink_;
    return perspective.spread(static_cast<Wide>(focus_) - behind_focus) *
           perspective.gain(static_cast<Wide>(z));
  }

  /// The map into the model, for a run of pieces that starts at that z.
  LongAxes map_of(const LongNumber& z, const LongNumber& closing, Wide gain) const {
    const LongAxes to_world = inverse_of_rigid(sight_.to_ray);
    const LongNumber scale = LongNumber::exactly(gain / unit_);
    const LongPoint placed =
        to_world.up * ((z + closing - focus_) * LongNumber::exactly(1 / unit_));
    return {
        {scale, 0, 0}, {0, scale, 0}, {0, 0, scale}, placed - to_world.point({0, 0, z}) * scale};
  }

  const Overview& whole_;
  const Sight& sight_;
  double step_;
  Wide unit_;
  Wide shrink_;
  LongNumber focus_;  // The z on the ray that becomes the origin.
};

}  // namespace

std::optional<CloseUp> make_close_up(Job& whole, const CloseUpRequest& request) {
  const Overview& overview = whole.overview();
  const double step = whole.system().step;
  Sight sight = sight_at(overview, request.angles, request.center, request.radius, step);
  sight.radius_per_width = static_cast<Wide>(request.width_unit) / step / 2;
  if (request.cut) sight.cut_at(*request.cut, step);
  std::optional<FoundPieces> found = find_in_sight(whole, request, sight);
  if (!found) return std::nullopt;

  CloseUp close_up{request,
                   {},
                   found->is_whole,
                   {static_cast<double>(request.center.x), static_cast<double>(request.center.y)},
                   1};
  ExcerptWorld world{step, [&whole] { return whole.overview(); }};
  if (request.has_own_world) {
    Model model(overview, sight, step,
                request.is_tight ? kLargestTightFigure : kLargestLooseFigure);
    model.move(found->pieces, whole);
    Overview modelled = model.overview();
    const LongPoint center = camera_of(modelled, request.angles)({0, 0, 0});
    close_up.center = {static_cast<double>(center.x), static_cast<double>(center.y)};
    close_up.unit = model.unit() * step;
    if (request.cut) close_up.cut = model.moved(*request.cut);
    close_up.ground_level = std::clamp(static_cast<double>(model.moved({0, 0, 0}).y),
                                       -2 * modelled.radius, 2 * modelled.radius);
    world = {1, [modelled] { return modelled; }, close_up.unit};
  }
  CommandWord excerpt = make_excerpt(*whole.exact().figure(HUGE_VAL), found->pieces,
                                     request.width_unit / (world.step * close_up.unit));
  if (!request.keeps_places) excerpt.places.clear();
  close_up.job = std::make_shared<Job>(whole, std::move(excerpt), world);
  close_up.job->figure().aim(request.angles);
  return close_up;
}

}  // namespace lsys
