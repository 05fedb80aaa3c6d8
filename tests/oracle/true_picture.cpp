#include "oracle/true_picture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "oracle/oracle.hpp"

namespace oracle {
namespace {

constexpr int kPointsAcross = 6;
constexpr double kNoHit = -1e300;

Point minus(const Point& a, const Point& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

struct Span {
  Point low{1e300, 1e300, 1e300};
  Point high{-1e300, -1e300, -1e300};

  void add(const Point& point, double radius = 0) {
    for (int i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], point[i] - radius);
      high[i] = std::max(high[i], point[i] + radius);
    }
  }
  double middle(int axis) const { return (low[axis] + high[axis]) / 2; }
};

Span span_of(const Solid& solid, bool with_widths) {
  Span span;
  for (const Tube& tube : solid.tubes) {
    for (const Point& end : {tube.from, tube.to}) span.add(end, with_widths ? tube.width / 2 : 0);
  }
  for (const Polygon& polygon : solid.polygons) {
    for (const Point& corner : polygon.corners) span.add(corner);
  }
  return span;
}

/// Turned about the middle of its bounds, so that the camera looks down -z.
Solid as_seen(Solid solid, const Shot& shot) {
  if (!shot.camera) return solid;
  const Span span = span_of(solid, false);
  const Point pivot{span.middle(0), span.middle(1), span.middle(2)};
  const double azimuth = (*shot.camera)[0] * std::numbers::pi / 180;
  const double elevation = (*shot.camera)[1] * std::numbers::pi / 180;
  const Point right{std::cos(azimuth), 0, -std::sin(azimuth)};
  const Point to_eye{std::sin(azimuth) * std::cos(elevation), std::sin(elevation),
                     std::cos(azimuth) * std::cos(elevation)};
  const Point up{-std::sin(azimuth) * std::sin(elevation), std::cos(elevation),
                 -std::cos(azimuth) * std::sin(elevation)};
  const auto turn = [&](Point& point) {
    const Point offset = minus(point, pivot);
    point = {pivot[0] + dot(offset, right), pivot[1] + dot(offset, up), dot(offset, to_eye)};
  };
  for (Tube& tube : solid.tubes) {
    turn(tube.from);
    turn(tube.to);
  }
  for (Polygon& polygon : solid.polygons) std::ranges::for_each(polygon.corners, turn);
  return solid;
}

/// The highest z at which the line through (x, y) meets a ball at either end, or the cylinder.
double height_on(const Tube& tube, double x, double y) {
  const double square = tube.width * tube.width / 4;
  double highest = kNoHit;
  for (const Point& end : {tube.from, tube.to}) {
    const double rest = square - (x - end[0]) * (x - end[0]) - (y - end[1]) * (y - end[1]);
    if (rest > 0) highest = std::max(highest, end[2] + std::sqrt(rest));
  }
  const Point axis = minus(tube.to, tube.from);
  const Point offset{x - tube.from[0], y - tube.from[1], 0};
  const double length = dot(axis, axis);
  const double along = dot(offset, axis);
  const double a = length - axis[2] * axis[2];
  const double b = along * axis[2];
  const double discriminant = b * b - a * (length * (dot(offset, offset) - square) - along * along);
  if (a <= 0 || discriminant <= 0) return highest;
  const double rise = (b + std::sqrt(discriminant)) / a;
  const double place = along + rise * axis[2];
  return place >= 0 && place <= length ? std::max(highest, tube.from[2] + rise) : highest;
}

/// The z of the polygon's plane at (x, y), if its outline winds around that point.
double height_on(const Polygon& polygon, double x, double y) {
  const std::vector<Point>& corners = polygon.corners;
  int winding = 0;
  Point normal{0, 0, 0};
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point a = minus(corners[i], {x, y, corners[0][2]});
    const Point b = minus(corners[(i + 1) % corners.size()], {x, y, corners[0][2]});
    const double side = a[0] * b[1] - a[1] * b[0];
    if (a[1] <= 0 && b[1] > 0 && side > 0) ++winding;
    if (a[1] > 0 && b[1] <= 0 && side < 0) --winding;
    normal = {normal[0] + a[1] * b[2] - a[2] * b[1], normal[1] + a[2] * b[0] - a[0] * b[2],
              normal[2] + side};
  }
  if (winding == 0) return kNoHit;
  const double rise = normal[0] * (corners[0][0] - x) + normal[1] * (corners[0][1] - y);
  return corners[0][2] + (normal[2] != 0 ? rise / normal[2] : 0);
}

/// A jittered grid of points, each with the front of what has been added so far.
class Film {
 public:
  explicit Film(const Shot& shot)
      : shot_(shot), across_(shot.side * kPointsAcross), fronts_(1L * across_ * across_) {}

  template <class Shape>
  void add(const Shape& shape, const Span& span) {
    const double scale = shot_.scale * kPointsAcross;
    const double left = shot_.center[0] - across_ / 2.0 / scale;
    const double top = shot_.center[1] + across_ / 2.0 / scale;
    const auto index = [&](double offset) {
      return static_cast<long>(std::clamp(offset * scale, 0.0, across_ - 1.0));
    };
    for (long row = index(top - span.high[1]); row <= index(top - span.low[1]); ++row) {
      for (long column = index(span.low[0] - left); column <= index(span.high[0] - left);
           ++column) {
        const std::uint64_t jitter = splitmix(row, column);
        const double x = left + (column + std::ldexp(jitter >> 32, -32)) / scale;
        const double y = top - (row + std::ldexp(jitter & 0xFFFF'FFFF, -32)) / scale;
        const double z = height_on(shape, x, y);
        Front& front = fronts_[row * across_ + column];
        if (z > kNoHit && (!shot_.camera || z > front.z)) front = {z, shape.colour};
      }
    }
  }

  Premultiplied develop() const {
    Premultiplied points(fronts_.size());
    for (std::size_t i = 0; i < fronts_.size(); ++i) {
      if (fronts_[i].z == kNoHit) continue;
      const auto [red, green, blue] = shot_.colours[fronts_[i].colour % shot_.colours.size()];
      points[i] = {red, green, blue, 255};
    }
    return scaled_down(points, kPointsAcross);
  }

 private:
  struct Front {
    double z = kNoHit;
    int colour = 0;
  };

  const Shot& shot_;
  int across_;
  std::vector<Front> fronts_;
};

Point cross_product(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
Point times(const Point& a, double factor) { return {a[0] * factor, a[1] * factor, a[2] * factor}; }
Point unit(const Point& a) { return times(a, 1 / std::sqrt(dot(a, a))); }

/// The frame of a ray, which runs from its origin down -z.
class Ray {
 public:
  Ray(const Point& origin, const Point& direction)
      : origin_(origin),
        back_(unit(times(direction, -1))),
        right_(unit(cross_product({0, 1, 0}, back_))),
        up_(cross_product(back_, right_)) {}

  Point seen(const Point& point) const {
    const Point offset = minus(point, origin_);
    return {dot(offset, right_), dot(offset, up_), dot(offset, back_)};
  }
  /// The direction in the world that has those coordinates in this frame.
  Point toward(double x, double y) const {
    return minus(minus(times(right_, x), times(up_, -y)), back_);
  }

  // How far along it a shape is met, or infinity.
  double to(const Tube& tube) const {
    Tube own = tube;
    own.from = seen(tube.from);
    own.to = seen(tube.to);
    return ahead(height_on(own, 0, 0));
  }
  double to(const Polygon& polygon) const {
    Polygon own = polygon;
    for (Point& corner : own.corners) corner = seen(corner);
    return ahead(height_on(own, 0, 0));
  }

 private:
  static double ahead(double z) { return z > kNoHit && z < 0 ? -z : HUGE_VAL; }

  Point origin_, back_, right_, up_;
};

Span span_in(const Ray& frame, const Tube& tube) {
  Span span;
  for (const Point& end : {tube.from, tube.to}) span.add(frame.seen(end), tube.width / 2);
  return span;
}
Span span_in(const Ray& frame, const Polygon& polygon) {
  Span span;
  for (const Point& corner : polygon.corners) span.add(frame.seen(corner));
  return span;
}

void for_each_shape(const Solid& solid, const auto& visit) {
  for (const Tube& tube : solid.tubes) visit(tube);
  for (const Polygon& polygon : solid.polygons) visit(polygon);
}

bool is_sunlit(const Solid& solid, const Point& point, const Point& to_sun) {
  const Ray ray(point, to_sun);
  bool is_clear = true;
  for_each_shape(solid,
                 [&](const auto& shape) { is_clear = is_clear && ray.to(shape) == HUGE_VAL; });
  return is_clear;
}

}  // namespace

Premultiplied true_picture(const Solid& solid, const EyeShot& shot) {
  const int points = shot.ground ? 2 : kPointsAcross;
  const long across = 1L * shot.side * points;
  const double half = std::tan(shot.field * std::numbers::pi / 360);
  const Ray axis(shot.eye, minus(shot.look_at, shot.eye));
  const auto direction_at = [&](long row, long column) {
    const std::uint64_t jitter = splitmix(row, column);
    return axis.toward(half * (2 * (column + std::ldexp(jitter >> 32, -32)) / across - 1),
                       half * (1 - 2 * (row + std::ldexp(jitter & 0xFFFF'FFFF, -32)) / across));
  };
  std::vector<double> distances(across * across, HUGE_VAL);
  Premultiplied colours(distances.size());
  for_each_shape(solid, [&](const auto& shape) {
    const Span span = span_in(axis, shape);
    if (span.low[2] > 0) return;
    const auto range_along = [&](int i, double sign) {
      const auto index = [&](double offset, double z) {
        const double slope = sign * offset / std::max(-z, 1e-12) / half;
        return static_cast<long>(std::clamp((slope + 1) / 2 * across, 0.0, across - 1.0));
      };
      return std::minmax({index(span.low[i], span.low[2]), index(span.low[i], span.high[2]),
                          index(span.high[i], span.low[2]), index(span.high[i], span.high[2])});
    };
    const auto [top, bottom] = range_along(1, -1);
    const auto [left, right] = range_along(0, 1);
    const auto [red, green, blue] = shot.colours[shape.colour % shot.colours.size()];
    for (long row = top; row <= bottom; ++row) {
      for (long column = left; column <= right; ++column) {
        const double distance = Ray(shot.eye, direction_at(row, column)).to(shape);
        if (distance >= distances[row * across + column]) continue;
        distances[row * across + column] = distance;
        colours[row * across + column] = {red, green, blue, 255};
      }
    }
  });
  for (long i = 0; shot.ground && i < across * across; ++i) {
    const Point direction = unit(direction_at(i / across, i % across));
    const double distance = -shot.eye[1] / direction[1];
    if (distance < 0 || distance > distances[i]) continue;
    const Point point = minus(shot.eye, times(direction, -distance));
    const auto [red, green, blue] =
        is_sunlit(solid, point, shot.ground->to_sun) ? shot.ground->sunlit : shot.ground->shaded;
    colours[i] = {red, green, blue, 255};
  }
  return scaled_down(colours, points);
}

void aim_at(const Solid& solid, Shot& shot) {
  const Span span = span_of(as_seen(solid, shot), true);
  shot.center = {span.middle(0), span.middle(1)};
  shot.scale = 0.95 * shot.side / std::max(span.high[0] - span.low[0], span.high[1] - span.low[1]);
}

Premultiplied true_picture(const Solid& solid, const Shot& shot) {
  const Solid seen = as_seen(solid, shot);
  Film film(shot);
  auto polygon = seen.polygons.begin();
  for (std::size_t tubes = 0;; ++tubes) {
    for (; polygon != seen.polygons.end() && polygon->tubes_before == tubes; ++polygon) {
      Span span;
      for (const Point& corner : polygon->corners) span.add(corner);
      film.add(*polygon, span);
    }
    if (tubes == seen.tubes.size()) return film.develop();
    const Tube& tube = seen.tubes[tubes];
    Span span;
    for (const Point& end : {tube.from, tube.to}) span.add(end, tube.width / 2);
    film.add(tube, span);
  }
}

Premultiplied premultiplied(std::span<const std::uint8_t> rgba) {
  Premultiplied picture;
  for (std::size_t i = 0; i < rgba.size(); i += 4) {
    const double share = rgba[i + 3] / 255.0;
    picture.push_back({rgba[i] * share, rgba[i + 1] * share, rgba[i + 2] * share, 255 * share});
  }
  return picture;
}

Premultiplied scaled_down(const Premultiplied& picture, int factor) {
  const auto side = static_cast<std::size_t>(std::lround(std::sqrt(picture.size())));
  const std::size_t smaller = side / factor;
  Premultiplied means(smaller * smaller);
  for (std::size_t y = 0; y < smaller * factor; ++y) {
    for (std::size_t x = 0; x < smaller * factor; ++x) {
      for (int channel = 0; channel < 4; ++channel)
        means[y / factor * smaller + x / factor][channel] +=
            picture[y * side + x][channel] / (factor * factor);
    }
  }
  return means;
}

Errors block_errors(const Premultiplied& one, const Premultiplied& other) {
  const Premultiplied first = scaled_down(one, 8);
  const Premultiplied second = scaled_down(other, 8);
  Errors sum{0, 0};
  double inked = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (std::max(first[i][3], second[i][3]) < 1) continue;
    ++inked;
    for (int channel = 0; channel < 3; ++channel)
      sum.colour += std::abs(first[i][channel] - second[i][channel]) / 3;
    sum.coverage += std::abs(first[i][3] - second[i][3]);
  }
  return {sum.colour / inked, sum.coverage / inked};
}

}  // namespace oracle
