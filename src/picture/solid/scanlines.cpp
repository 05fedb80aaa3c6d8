#include "picture/solid/scanlines.hpp"

#include "graph/clip_outline.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lsys {
namespace {

using kernels::kPoints;
using kernels::Vector3;

struct Crossing {
  float x;
  std::int32_t winding;  ///< 1 for an edge that runs down, and else -1.
};

/// Scanlines count from the first of the buffer's rows.
class Scanlines {
 public:
  /// The corners are in the frame of its lens.
  Scanlines(std::span<const Vector3> corners, const kernels::GBuffer& buffer) : buffer_(buffer) {
    corners_.reserve(corners.size());
    for (const Vector3& corner : corners) {
      const Vector3 seen = buffer.lens.project(corner);
      corners_.push_back({seen.x, (seen.y - buffer.first_row) * kPoints - 0.5});
      highest_ = std::max(highest_, seen.z);
    }
    const auto [top, bottom] = std::ranges::minmax(corners_, {}, &kernels::Vector2::y);
    crossed_ = {next_below(top), next_below(bottom)};
  }

  /// The scanlines that the polygon crosses.
  kernels::Interval crossed() const { return crossed_; }
  /// The z of its nearest corner.
  double highest() const { return highest_; }

  /// For each of `crossed`, and for their end: how many crossings lie on the scanlines before it.
  std::vector<std::size_t> count_crossings() const {
    std::vector<std::size_t> counts(crossed_.end - crossed_.begin + 2);
    for_each_edge(crossed_, [&](const auto& /*from*/, const auto& /*to*/, kernels::Interval lines) {
      ++counts[lines.begin - crossed_.begin + 1];
      --counts[lines.end - crossed_.begin + 1];
    });
    for (int sum = 0; sum < 2; ++sum)
      std::partial_sum(counts.begin(), counts.end(), counts.begin());
    counts.pop_back();
    return counts;
  }

  /// `before` is the part of those counts for `strip`.
  std::vector<kernels::Span> spans_of(kernels::Interval strip,
                                      std::span<const std::size_t> before) const {
    std::vector<Crossing> crossings(before.back() - before[0]);
    std::vector<std::size_t> next(before.begin(), before.end());
    for_each_edge(strip, [&](const auto& from, const auto& to, kernels::Interval lines) {
      for (std::size_t line = lines.begin; line < lines.end; ++line) {
        const double x =
            from.x + (to.x - from.x) * ((static_cast<double>(line) - from.y) / (to.y - from.y));
        crossings[next[line - strip.begin]++ - before[0]] = {
            static_cast<float>(std::clamp(x, 0.0, 1.0 * buffer_.width)), to.y > from.y ? 1 : -1};
      }
    });
    std::vector<kernels::Span> spans;
    for (std::size_t i = 0; i + 1 < before.size(); ++i)
      add_spans(strip.begin + i,
                std::span(crossings).subspan(before[i] - before[0], before[i + 1] - before[i]),
                spans);
    return spans;
  }

 private:
  std::size_t next_below(const kernels::Vector2& point) const {
    const double lines = 1.0 * kPoints * (buffer_.end_row - buffer_.first_row);
    return static_cast<std::size_t>(std::ceil(kernels::held_between(point.y, 0.0, lines)));
  }

  /// Calls `visit(from, to, lines)` for each edge that crosses some lines of `strip`.
  template <class Visit>
  void for_each_edge(kernels::Interval strip, const Visit& visit) const {
    const auto held = [&](const kernels::Vector2& point) {
      return std::clamp(next_below(point), strip.begin, strip.end);
    };
    const kernels::Vector2* from = &corners_.back();
    std::size_t first = held(*from);
    for (const kernels::Vector2& to : corners_) {
      const std::size_t second = held(to);
      if (first != second)
        visit(*from, to, kernels::Interval{std::min(first, second), std::max(first, second)});
      from = &to;
      first = second;
    }
  }

  void add_spans(std::size_t line, std::span<Crossing> crossings,
                 std::vector<kernels::Span>& spans) const {
    std::ranges::sort(crossings, {}, &Crossing::x);
    std::int32_t slot = 0;
    while (kernels::slot_y(slot) != kernels::slot_x(static_cast<std::int32_t>(line % kPoints)))
      ++slot;
    std::int32_t winding = 0;
    std::int32_t left = 0;
    for (const Crossing& crossing : crossings) {
      const auto column = static_cast<std::int32_t>(std::ceil(crossing.x - kernels::slot_x(slot)));
      if (winding == 0) left = column;
      winding += crossing.winding;
      if (winding == 0 && column > left)
        spans.push_back(
            {buffer_.first_row + static_cast<std::int32_t>(line / kPoints), slot, left, column});
    }
  }

  const kernels::GBuffer& buffer_;
  std::vector<kernels::Vector2> corners_;  // Their y is in scanlines.
  kernels::Interval crossed_{};
  double highest_ = -HUGE_VAL;
};

}  // namespace

void fill_by_scanlines(Engine& engine, const LongOutline& outline, kernels::Look shade,
                       const kernels::GBuffer& buffer) {
  const kernels::Lens& lens = buffer.lens;
  std::vector<Vector3> corners(outline.corners.size());
  std::ranges::transform(outline.corners, corners.begin(),
                         [&](const Vector3& corner) { return lens.axes.point(corner); });
  if (std::isfinite(lens.nearest()))
    corners = clipped_outline<double>(corners, {0, 0, 1}, lens.nearest());
  if (corners.size() < 3) return;
  const Scanlines scanlines(corners, buffer);
  const auto [first, end] = scanlines.crossed();

  // Three of its points give the plane as projected.
  const Vector3 seen = std::ranges::min(corners, {}, &Vector3::z);
  Vector3 normal = lens.axes.direction(outline.normal);
  normal = normal * (1 / normal.length());
  const Vector3 along =
      normal.cross(std::abs(normal.x) < 0.7 ? Vector3{1, 0, 0} : Vector3{0, 1, 0});
  const Vector3 point = lens.project(seen);
  const Vector3 slant =
      (lens.project(seen + along) - point).cross(lens.project(seen + normal.cross(along)) - point);
  Vector3 origin{0, 1.0 * buffer.first_row, point.z};
  origin.z -= (slant.x * (origin.x - point.x) + slant.y * (origin.y - point.y)) / slant.z;
  if (first == end || !(std::abs(origin.z) < 1e30)) return;
  kernels::Spans task{{},
                      kernels::PlaneShape::through<double>({0, 0, 0}, slant, normal,
                                                           scanlines.highest() - origin.z, shade),
                      buffer.is_flat() ? outline.layer : buffer.nearness(origin.z),
                      outline.layer};

  const std::vector<std::size_t> before = scanlines.count_crossings();
  const std::size_t most_crossings = engine.memory().budget() / 16 / sizeof(kernels::Span);
  Buffer<kernels::Span> spans(engine.memory());
  for (auto from = before.begin(); from + 1 != before.end();) {
    const auto to =
        std::max(std::upper_bound(from, before.end(), *from + most_crossings) - 1, from + 1);
    const kernels::Interval strip{first + (from - before.begin()), first + (to - before.begin())};
    task.spans = spans.assign(scanlines.spans_of(strip, {from, to + 1}));
    engine.solids().rasterise(task, buffer);
    from = to;
  }
}

}  // namespace lsys
