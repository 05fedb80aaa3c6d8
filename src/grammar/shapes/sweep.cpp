#include "grammar/shapes/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/base/degrees.hpp"

namespace lsys {
namespace {

using kernels::Vector2;
using kernels::Vector3;

double length_of_axis(const Vector3& vector) { return std::hypot(vector.x, vector.y, vector.z); }

Vector3 unit_or(const Vector3& vector, const Vector3& otherwise) {
  return length_of_axis(vector) > 0 ? vector * (1 / length_of_axis(vector)) : otherwise;
}

/// The cubic from 0 to `end` with those tangents, or with `is_slope` its derivative.
template <class Value>
Value hermite(const Value& leaving, const Value& end, const Value& arriving, double t,
              bool is_slope = false) {
  if (is_slope)
    return leaving * ((1 - t) * (1 - 3 * t)) + end * (6 * t * (1 - t)) +
           arriving * (t * (3 * t - 2));
  return leaving * (t * (1 - t) * (1 - t)) + end * (t * t * (3 - 2 * t)) +
         arriving * (t * t * (t - 1));
}

/// `across` once `from` has turned the shortest way to `to`. All are unit vectors.
Vector3 carried(const Vector3& across, const Vector3& from, const Vector3& to) {
  const double nearness = 1 + from.dot(to);
  return nearness > 1e-9 ? unit_or(across - (from + to) * (across.dot(to) / nearness), across)
                         : across;
}

double degrees_between(const Vector3& from, const Vector3& to, const Vector3& about) {
  return std::atan2(from.cross(to).dot(about), from.dot(to)) / kernels::kRadiansPerDegree;
}

/// The skin between two rings, from the first's position and in units of its size.
class Span {
 public:
  Span(const Ring& from, const Ring& to, const Skinning& skinning)
      : from_(from),
        to_(to),
        skinning_(skinning),
        first_(from.contour->cut_into(skinning.sides)),
        last_(to.contour->cut_into(skinning.sides)) {
    const Vector3 end = carried(from.frame.up, from.frame.left, to.frame.left);
    if (skinning.twists) roll_ = degrees_between(end, to.frame.up, to.frame.left);
  }

  double unit() const { return unit_; }
  double length() const { return distance_; }
  bool is_closed() const { return from_.contour->is_closed && to_.contour->is_closed; }

  SurfaceVertex vertex_at(std::size_t side, double t) const {
    constexpr double kNudge = 1e-3;
    const auto round = [&](std::size_t at, double radius) { return point_at(at, t, radius); };
    const std::size_t before = side > 0 ? side - 1 : is_closed() ? skinning_.sides - 1 : 0;
    const std::size_t after = side < skinning_.sides ? side + 1 : is_closed() ? 1 : side;
    const Vector3 along = point_at(side, t + kNudge) - point_at(side, t - kNudge);
    const Vector3 normal =
        unit_or((round(after, 1) - round(before, 1)).cross(along), from_.frame.up);
    return {point_at(side, t).as<float>(), normal.as<float>(),
            static_cast<float>(side) / static_cast<float>(skinning_.sides),
            static_cast<float>(std::lerp(from_.v, to_.v, t) -
                               (skinning_.v_per_length < 0 ? std::floor(from_.v) : 0))};
  }

 private:
  /// Unless it is given one, the radius follows its own curve.
  Vector3 point_at(std::size_t side, double even, double radius = -1) const {
    const auto slope = [&](Vector2 given) {
      return given.x == 0 && given.y == 0 ? Vector2{1, to_.radius - from_.radius} : given;
    };
    const Vector2 leaving = slope(from_.leaving.radius);
    const Vector2 arriving = slope(to_.arriving.radius);
    const double t = hermite(leaving.x, 1.0, arriving.x, even);
    if (radius < 0)
      radius =
          (from_.radius + hermite(leaving.y, to_.radius - from_.radius, arriving.y, even)) / unit_;
    const auto axis = [&](bool is_slope) {
      return hermite(from_.leaving.axis * (distance_ / unit_),
                     (to_.frame.position - from_.frame.position) * (1 / unit_),
                     to_.arriving.axis * (distance_ / unit_), t, is_slope);
    };
    const Vector3 heading = unit_or(axis(true), from_.frame.left);
    const Vector3 unrolled = carried(from_.frame.up, from_.frame.left, heading);
    const auto [cos, sin] = kernels::unit_vector(roll_ * t);
    const Vector3 z = unrolled * cos + heading.cross(unrolled) * sin;
    const Vector3 x = heading.cross(z) * hand_;
    return axis(false) + (x * std::lerp(first_[side].x, last_[side].x, t) +
                          z * std::lerp(first_[side].y, last_[side].y, t)) *
                             radius;
  }

  const Ring& from_;
  const Ring& to_;
  Skinning skinning_;
  std::vector<Vector2> first_, last_;
  double distance_ = length_of_axis(to_.frame.position - from_.frame.position);
  double unit_ = std::max({distance_, from_.radius, to_.radius});
  double hand_ = from_.frame.left.cross(from_.frame.up).dot(from_.frame.heading) < 0 ? -1 : 1;
  double roll_ = 0;
};

}  // namespace

Contour::Contour(std::vector<Vector2> given, bool closed)
    : points(std::move(given)), is_closed(closed) {
  if (!closed) return;
  if (points[0].x != points.back().x || points[0].y != points.back().y)
    points.push_back(Vector2(points[0]));
  double area = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    area += points[i - 1].x * points[i].y - points[i].x * points[i - 1].y;
  if (area > 0) std::ranges::reverse(points);
}

Contour Contour::circle(int sides) {
  std::vector<Vector2> points(sides);
  for (int i = 0; i < sides; ++i) points[i] = kernels::unit_vector(360.0 * i / sides - 90);
  return {std::move(points), true};
}

std::vector<Vector2> Contour::cut_into(std::size_t sides) const {
  if (sides + 1 == points.size()) return points;
  std::vector<double> lengths{0};
  for (std::size_t i = 1; i < points.size(); ++i)
    lengths.push_back(lengths.back() +
                      std::hypot(points[i].x - points[i - 1].x, points[i].y - points[i - 1].y));
  std::vector<Vector2> even;
  for (std::size_t side = 0, i = 1; side < sides; ++side) {
    const double length = lengths.back() * static_cast<double>(side) / static_cast<double>(sides);
    while (i + 1 < points.size() && lengths[i] <= length) ++i;
    const double share = (length - lengths[i - 1]) / (lengths[i] - lengths[i - 1] + 1e-300);
    even.push_back({std::lerp(points[i - 1].x, points[i].x, share),
                    std::lerp(points[i - 1].y, points[i].y, share)});
  }
  even.push_back(points.back());
  return even;
}

double Contour::radius() const {
  double most = 0;
  for (const auto [x, y] : points) most = std::max(most, std::hypot(x, y));
  return most;
}

Ring Ring::in(const kernels::Axes<double>& frame, double radius, const Contour& contour,
              kernels::ColourChange colour, std::uint32_t texture) {
  const kernels::Axes<double> unit{unit_or(frame.heading, {1, 0, 0}),
                                   unit_or(frame.left, {0, 1, 0}), unit_or(frame.up, {0, 0, 1}),
                                   frame.position};
  return {
      unit,       radius * length_of_axis(frame.heading), &contour, colour, texture, {unit.left},
      {unit.left}};
}

void join_rings(const Ring& from, Ring& to, const Skinning& skinning, const SurfaceSink& sink) {
  if (!skinning.twists) {
    to.frame.up = carried(from.frame.up, from.frame.left, to.frame.left);
    to.frame.heading = to.frame.left.cross(to.frame.up);
  }
  const Span span(from, to, skinning);
  if (!(span.unit() > 1e-300 && span.unit() < 1e300)) return;
  const double girth = std::numbers::pi * (from.radius + to.radius);
  to.v = from.v + span.length() * (skinning.v_per_length >= 0 ? skinning.v_per_length
                                   : girth > 0                ? -skinning.v_per_length / girth
                                                              : 0);
  const auto colour_of = [&](int strip) {
    kernels::ColourChange colour = from.colour;
    if (!skinning.blends_colours) return colour;
    colour.index = static_cast<std::uint8_t>(std::lround(std::lerp(
        1.0 * from.colour.index, 1.0 * to.colour.index, (strip + 0.5) / skinning.strips)));
    colour.range = std::max<std::uint8_t>(from.colour.range, to.colour.range);
    return colour;
  };
  const auto sides = static_cast<int>(skinning.sides);
  for (int first = 0, end = 1; first < skinning.strips; first = end++) {
    while (end < skinning.strips && colour_of(end).index == colour_of(first).index) ++end;
    IndexedTriangles strips =
        IndexedTriangles::of_grid(sides, end - first, [&](double s, double t) {
          return span.vertex_at(std::lround(s * sides),
                                std::lerp(1.0 * first, 1.0 * end, t) / skinning.strips);
        });
    const double unit = span.unit();
    sink({std::make_shared<const SurfaceMesh>(std::move(strips), span.is_closed(), false),
          {{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}, from.frame.position},
          colour_of(first),
          from.texture,
          false});
  }
}

void skin_rings(std::span<Ring> rings, double aspect, const SurfaceSink& sink) {
  constexpr double kDegreesOfAStrip = 10;
  constexpr double kColoursOfAStrip = 6;
  const auto gap = [&](std::size_t i) {
    return rings[i + 1].frame.position - rings[i].frame.position;
  };
  const auto distance = [&](std::size_t i) {
    return i < rings.size() - 1 ? length_of_axis(gap(i)) : 0;
  };
  const auto flare = [&](std::size_t i) {
    return distance(i) > 0 ? (rings[i + 1].radius - rings[i].radius) / distance(i) : 0;
  };
  double length = 0;
  std::size_t sides = 0;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    Ring& ring = rings[i];
    length += distance(i);
    sides = std::max(sides, ring.contour->points.size() - 1);
    // The axis passes each ring midway between the ways that it comes and goes.
    const Vector3 none{0, 0, 0};
    const Vector3 heading = unit_or((i > 0 ? unit_or(gap(i - 1), none) : none) +
                                        (i + 1 < rings.size() ? unit_or(gap(i), none) : none),
                                    ring.frame.left);
    const double hand = ring.frame.left.cross(ring.frame.up).dot(ring.frame.heading) < 0 ? -1 : 1;
    ring.frame.up = carried(ring.frame.up, ring.frame.left, heading);
    ring.frame.heading = heading.cross(ring.frame.up) * hand;
    ring.frame.left = ring.arriving.axis = ring.leaving.axis = heading;
    if (distance(i - 1) == 0 || distance(i) == 0) continue;
    // The harmonic mean of the slopes keeps the radius from overshooting.
    const double slope = flare(i - 1) * flare(i) > 0 ? 2 / (1 / flare(i - 1) + 1 / flare(i)) : 0;
    ring.arriving.radius = {1, slope * distance(i - 1)};
    ring.leaving.radius = {1, slope * distance(i)};
  }
  for (std::size_t i = 0; i + 1 < rings.size(); ++i) {
    const Ring& from = rings[i];
    Ring& to = rings[i + 1];
    const auto degrees = [](double cosine) {
      return std::acos(std::clamp(cosine, -1.0, 1.0)) / kernels::kRadiansPerDegree;
    };
    const auto kink = [&](Vector2 tangent) {
      const double reach = from.contour->radius();
      return tangent.x == 0 ? 0
                            : std::abs(std::atan(reach * tangent.y / distance(i)) -
                                       std::atan(reach * flare(i))) /
                                  kernels::kRadiansPerDegree;
    };
    const double turning = std::max(degrees(from.frame.left.dot(to.frame.left)),
                                    degrees(from.frame.up.dot(to.frame.up))) +
                           kink(from.leaving.radius) + kink(to.arriving.radius);
    const bool blends = std::max(from.colour.range, to.colour.range) ==
                        static_cast<int>(kernels::ColourRange::blending);
    const double shades =
        blends ? std::abs(to.colour.index - from.colour.index) / kColoursOfAStrip : 0;
    const int strips = static_cast<int>(
        std::clamp(std::ceil(std::max(turning / kDegreesOfAStrip, shades)), 1.0, 32.0));
    join_rings(from, to,
               {sides, strips, true, blends,
                from.contour->is_closed ? -1 / aspect : 1 / (length + 1e-300)},
               sink);
  }
}

}  // namespace lsys
