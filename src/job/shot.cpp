#include "job/shot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grammar/text.hpp"
#include "job/locate.hpp"

namespace lsys {
namespace {

// The size of a figure, in pixels, up to which doubles place it to a small part of one.
constexpr double kLargestInDoubles = 0x1p30;
// Beyond this, the roundings of some thousand commands can add up to a pixel.
constexpr double kLargestWithoutDrift = 0x1p44;
// Limits for a picture without a close-up, in pixels: how far from the origin doubles can still
// step by one pixel, and how long a segment they can clip.
constexpr double kFarthestCenter = 0x1p52;
constexpr double kLongestStep = 1e12;
// A loose close-up reaches from 16 to 128 times as far as the view, so that it serves many views.
constexpr double kLeastLooseReach = 16;
constexpr double kLog2LooseSteps = 3;
// Below this saving, the whole figure is as quick to write.
constexpr double kLogLeastSaving = 0.5;

std::optional<SeenPlace> center_of(Job& job, const Viewpoint& viewpoint, double scale) {
  const auto camera = camera_of(job.overview(), job.figure().angles());
  const auto place_of = [&](const LongPoint& point) {
    if (job.overview().eye && camera.axes.point(point).z > camera.nearest())
      throw InputError("the centre of the view lies behind the eye; face it with --look-at");
    return SeenPlace::of(camera(point));
  };
  if (!viewpoint.at.empty()) {
    const double log2_pixel = -std::log2(scale) - std::log2(job.system().step);
    return place_of(find_segment(job, number_of_segment(job, viewpoint.at), log2_pixel).start);
  }
  const std::vector<std::string>& digits = viewpoint.center;
  if (digits.empty()) return std::nullopt;
  const SeenPlace given{LongNumber::of_decimal(digits[0]), LongNumber::of_decimal(digits[1])};
  if (digits.size() == 2 || !job.features().is_3d) return given;
  return place_of({given.x, given.y, LongNumber::of_decimal(digits[2])});
}

/// How far the figure reaches from the origin, in pixels.
double reach_of(const Overview& overview, const Frame& frame) {
  const kernels::Vector3& pivot = overview.pivot;
  return (std::hypot(pivot.x, pivot.y, pivot.z) + overview.radius) * frame.scale;
}

/// Warns of a deep view that has to be drawn in doubles, or refuses one that would be noise.
void check_depth(Job& job, const Frame& frame) {
  const std::string name = printable(job.system().name);
  const double excess = std::max(
      frame.step / kLongestStep,
      std::max(std::abs(frame.center_x), std::abs(frame.center_y)) * frame.scale / kFarthestCenter);
  if (excess > 1) {
    const double end = std::isfinite(excess) ? frame.zoom / excess : 1e9;
    throw InputError(fmt::format("{} can be drawn here only up to a zoom of about {:.1g}: {}", name,
                                 end, job.exact().obstacle()));
  }
  const double reach = reach_of(job.overview(), frame);
  if (reach <= kLargestWithoutDrift) return;
  job.warn(fmt::format("{} is exact only up to a zoom of about {:.1g}: {}", name,
                       frame.zoom * kLargestWithoutDrift / reach, job.exact().obstacle()));
}

const CloseUp* find_close_up(Job& job, const Frame& frame, bool is_tight, bool is_deep) {
  const double radius =
      (std::hypot(frame.width, frame.height) / 2 + frame.projection().margin) / frame.scale;
  // An SVG keeps the figure's units where it can.
  const bool keeps_world =
      is_tight && !job.features().is_3d && frame.scale <= kLongestStep &&
      std::hypot(frame.center_x, frame.center_y) * frame.scale <= kLargestInDoubles;
  CloseUpRequest request{frame.exact_center,
                         radius,
                         is_tight,
                         is_deep,
                         is_deep && !keeps_world,
                         frame.width_unit,
                         !(frame.shades_by_view && is_tight),
                         job.figure().angles(),
                         frame.cut,
                         job.system().style.eye,
                         job.system().style.look_at};
  if (is_tight) return job.close_up(request);
  CloseUpRequest loose = request;
  if (!is_deep) {
    loose.center = {};
    loose.radius = HUGE_VAL;
    return job.close_up(loose);
  }
  const double cell = loose.radius = std::exp2(
      std::ceil(std::log2(kLeastLooseReach * radius) / kLog2LooseSteps) * kLog2LooseSteps);
  loose.center = {round(frame.exact_center.x / cell) * cell,
                  round(frame.exact_center.y / cell) * cell};
  const CloseUp* const found = job.close_up(loose);
  if (found == nullptr || found->is_whole || job.features().is_3d) return found;
  // In a thicket, most of the lines that it has room for miss the view.
  request.is_snug = true;
  return job.close_up(request);
}

Frame frame_within(const CloseUp& close_up, Frame frame) {
  frame.width_unit = close_up.job->system().step;
  if (!close_up.request.has_own_world) return frame;
  const auto offset = [&](LongNumber SeenPlace::*axis) {
    const Wide apart = static_cast<Wide>(frame.exact_center.*axis - close_up.request.center.*axis);
    return static_cast<double>(apart / close_up.unit);
  };
  frame.center_on(
      {close_up.center.x + offset(&SeenPlace::x), close_up.center.y + offset(&SeenPlace::y)});
  frame.scale = static_cast<double>(frame.scale * close_up.unit);
  frame.cut = close_up.cut;
  frame.ground_level = close_up.ground_level;
  return frame;
}

}  // namespace

Frame frame_picture(Job& job, const View& view) {
  const Viewpoint& viewpoint = job.system().style.viewpoint;
  Frame frame =
      frame_figure(job.system(), job.overview(), zoomed_as(view, viewpoint), viewpoint.rotation);
  if (job.features().is_3d) frame.cut_at(viewpoint.cut);
  // A view's own centre wins, unless it is just the viewpoint's with fewer digits.
  if (view.center && viewpoint.center.size() != 2) return frame;
  const std::optional<SeenPlace> center = center_of(job, viewpoint, frame.scale);
  if (center && (!view.center || *view.center == std::array{static_cast<double>(center->x),
                                                            static_cast<double>(center->y)}))
    frame.center_on(*center);
  return frame;
}

bool is_beyond_doubles(Job& job, const Frame& frame) {
  return frame.step > kLongestStep || reach_of(job.overview(), frame) > kLargestInDoubles;
}

Shot compose_shot(Job& job, const Frame& frame, Medium medium) {
  const bool is_deep = is_beyond_doubles(job, frame);
  const bool is_large = job.plan().excerpts_crops;
  const bool by_view = frame.shades_by_view && frame.zoom > 1;
  const bool is_tight =
      by_view || (medium == Medium::vectors && frame.zoom > 1 && (is_deep || is_large));
  const bool has_range = job.segment_range().has_value();
  const bool skips_segments =
      medium == Medium::pixels ? job.picture_plan().draws_any_depth() : is_large;
  const bool is_wanted = is_deep || is_tight || (has_range && skips_segments);
  const CloseUp* const close_up =
      is_wanted && job.plan().takes_shortcuts && !job.overview().box.empty()
          ? find_close_up(job, frame, is_tight, is_deep)
          : nullptr;

  const bool is_needed = is_deep || by_view || has_range;
  const auto serves = [&] {
    if (!is_deep && !close_up->is_whole) return false;
    return is_needed ||
           close_up->job->estimate().segments + kLogLeastSaving < job.estimate().segments;
  };
  if (close_up == nullptr || !serves()) {
    if (is_deep) check_depth(job, frame);
    if (by_view) job.warn("the colours span the whole figure, since " + job.exact().obstacle());
    if (has_range && skips_segments && medium == Medium::pixels)
      throw InputError("only --method scan can draw this --range, since " + job.exact().obstacle());
    job.use_window();
    return {job, frame};
  }
  const std::string cause = "too many parts of the figure lie behind each other in this view";
  if (!close_up->is_whole && medium == Medium::vectors)
    throw InputError(cause + " for an SVG; draw a PNG");
  return {*close_up->job, frame_within(*close_up, frame), close_up->job,
          close_up->is_whole ? "" : cause + " to find them all; the picture shows those in front"};
}

Shot Job::shot(const View& view, Medium medium) {
  return compose_shot(*this, frame_picture(*this, view), medium);
}

}  // namespace lsys
