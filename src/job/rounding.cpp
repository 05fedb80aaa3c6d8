#include "job/rounding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "grammar/text.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

Options from_the_start(Options options) {
  options.origin = Origin::start;
  options.warn = {};
  return options;
}

double farthest_coordinate(const Vector3& point) {
  return std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)});
}

double half_a_digit(bool is_single) { return (is_single ? FLT_EPSILON : DBL_EPSILON) / 2; }

/// How far rounding moves the coordinate `origin + offset`.
double error_of(const LongNumber& origin, double offset, bool is_single) {
  const LongNumber exact = origin + offset;
  const auto rounded = static_cast<double>(exact);
  return std::abs(static_cast<double>(exact - (is_single ? static_cast<float>(rounded) : rounded)));
}

/// The output of a job again, as with `--origin start`.
class RecentredOutput {
 public:
  /// `selection` is that job's. It must outlive this.
  explicit RecentredOutput(Job& selection);

  Job& job() { return selection_; }
  /// The longest side of the box around its points. It stops once that is over `enough`, and shows
  /// each point until then.
  double extent(double enough, const std::function<void(const kernels::Vector3&)>& show = {});

 private:
  Job whole_;
  Job& selection_ = whole_.selection();
};

/// Measures what rounding would do, since far points may still be exact, as those of a grid are.
void measure_rounding(Job& selection, bool is_single) {
  RecentredOutput output(selection);
  const bool is_from_start = selection.whole().options().origin == Origin::start;
  const LongPoint origin = is_from_start ? LongPoint{0, 0, 0} : output.job().origin();
  const double distance = farthest_coordinate(output.job().origin().as<double>());
  // Without a graph, the points are traced in double before they are moved.
  const double untraceable =
      farthest_coordinate(output.job().figure().shift()) * half_a_digit(false);
  double moved = untraceable;
  const double most = std::max(is_from_start ? 0 : distance * half_a_digit(is_single), untraceable);
  double extent = output.extent(most / kMostRounding, [&](const Vector3& point) {
    moved =
        std::max({moved, error_of(origin.x, point.x, is_single),
                  error_of(origin.y, point.y, is_single), error_of(origin.z, point.z, is_single)});
  });
  if (extent == 0) extent = selection.system().step;
  if (moved <= kMostRounding * extent) return;
  const bool is_traceable = untraceable <= kMostRounding * extent;
  const bool doubles_would_do =
      is_single && distance * half_a_digit(false) <= kMostRounding * extent;
  throw InputError(fmt::format(
      "this part of {} at n={} is {:.3g} across and lies {:.3g} from the origin, so {} precision "
      "would move its points by {:.2g}. {}",
      printable(selection.system().name), generation_of(selection.system()), extent, distance,
      is_single && is_traceable ? "single" : "double", moved,
      !is_traceable
          ? "It cannot be had more exactly, since " + output.job().exact().obstacle()
          : fmt::format("--origin start counts from its first segment{}",
                        doubles_would_do ? ", and --precision double would do too" : "")));
}

RecentredOutput::RecentredOutput(Job& selection)
    : whole_(selection.whole().system(), from_the_start(selection.whole().options()),
             Answer::output, selection.tuning()) {}

double RecentredOutput::extent(double enough, const std::function<void(const Vector3&)>& show) {
  struct Enough : std::exception {};
  Vector3 low{0, 0, 0};
  Vector3 high{0, 0, 0};
  const auto add = [&](const Vector3& point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y), std::min(low.z, point.z)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y), std::max(high.z, point.z)};
    if (show) show(point);
    if (farthest_coordinate(high - low) > enough) throw Enough();
  };
  const auto add_lines = [&](const auto& chunk) {
    for (const auto& line : chunk.lines) {
      const auto [x0, y0, z0, x1, y1, z1] = in_space(line);
      add({x0, y0, z0});
      add({x1, y1, z1});
    }
  };
  Scene& figure = selection_;
  try {
    selection_.features().is_3d ? figure.stream<Segment3<double>>({}, add_lines)
                                : figure.stream<Segment<double>>({}, add_lines);
    figure.stream_polygons(
        [&](const Polygon& polygon) { std::ranges::for_each(polygon.corners, add); });
  } catch (const Enough&) {
    return farthest_coordinate(high - low);
  }
  return farthest_coordinate(high - low);
}

}  // namespace

std::optional<Recentred> Job::recentred(double far) {
  Job& all = whole();
  if (all.options().origin != Origin::world ||
      !(all.segment_range() || all.overview().middle.length() > far * all.overview().radius))
    return std::nullopt;
  const auto output = std::make_shared<RecentredOutput>(*this);
  const Vector3 origin = output->job().origin().as<double>();
  const double distance = std::hypot(origin.x, origin.y, origin.z);
  if (far * output->extent(distance / far) >= distance) return std::nullopt;
  return Recentred{{output, &output->job()}, origin};
}

void guard_rounding(Job& selection, bool is_single) {
  // An output that holds the origin is at least as large as it is far. Looking would stall a GPU.
  if (&selection == &selection.whole() &&
      !selection.grammar().uses({Action::move, Action::move_second}))
    return selection.range().expect(is_single);
  // If the first shape is large enough for its distance, then so is any output that holds it.
  selection.range().expect(is_single, [&selection, is_single](std::span<const Vector3> points) {
    double size = 0;
    for (const Vector3& point : points)
      size = std::max(size, farthest_coordinate(point - points[0]));
    const double most =
        std::max(farthest_coordinate(points[0]) * half_a_digit(is_single),
                 farthest_coordinate(selection.figure().shift()) * half_a_digit(false));
    // Rounding may have lengthened that shape too.
    if (most > kMostRounding * size / 2) measure_rounding(selection, is_single);
  });
}

}  // namespace lsys
