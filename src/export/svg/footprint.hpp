#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/base/geometry.hpp"

namespace lsys {

/// The picture of a tube or a triangle, and the depth of its front there. z points to the eye.
class Footprint {
 public:
  using Vector2 = kernels::Vector2;
  using Vector3 = kernels::Vector3;

  static constexpr double kMissed = -HUGE_VAL;

  Footprint(const Vector3& from, const Vector3& to, double radius)
      : from_(from), along_(to - from), radius_(radius) {
    const double length = std::sqrt(along_.x * along_.x + along_.y * along_.y);
    const double x = length > 0 ? radius * along_.x / length : radius;
    const double y = length > 0 ? radius * along_.y / length : 0;
    outline_ = {{{to.x + x + y, to.y + y - x},
                 {to.x + x - y, to.y + y + x},
                 {from.x - x - y, from.y - y + x},
                 {from.x - x + y, from.y - y - x}}};
    per_square_ = length > 0 ? 1 / (length * length) : 0;
    slant_ = length > 0 ? along_.length() / length : 0;
  }

  Footprint(const Vector3& a, const Vector3& b, const Vector3& c)
      : outline_{{{a.x, a.y}, {b.x, b.y}, {c.x, c.y}, {a.x, a.y}}}, from_(a) {
    const Vector3 normal = (b - a).cross(c - a);
    if (normal.z == 0) {
      outline_.fill(outline_[0]);
    } else {
      along_ = normal * (-1 / normal.z);
    }
  }

  /// The least and the greatest y that it may reach.
  std::pair<double, double> heights() const {
    return std::minmax({outline_[0].y, outline_[1].y, outline_[2].y, outline_[3].y});
  }

  /// The least and the greatest x that it may reach at that y.
  std::pair<double, double> span_at(double y) const {
    std::pair span{HUGE_VAL, -HUGE_VAL};
    for (std::size_t i = 0; i < outline_.size(); ++i) {
      const Vector2& a = outline_[i];
      const Vector2& b = outline_[(i + 1) % outline_.size()];
      if ((a.y <= y) == (b.y <= y)) continue;
      const double x = a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
      span = {std::min(span.first, x), std::max(span.second, x)};
    }
    return span;
  }

  /// At a point within a span. It is kMissed beside a tube's round end.
  double depth_at(double x, double y) const {
    x -= from_.x;
    y -= from_.y;
    const double ahead = x * along_.x + y * along_.y;
    if (radius_ == 0) return from_.z + ahead;
    const auto rise_at = [&](double share) {
      const double off_x = x - share * along_.x;
      const double off_y = y - share * along_.y;
      const double square = radius_ * radius_ - off_x * off_x - off_y * off_y;
      return square < 0 ? kMissed : std::sqrt(square);
    };
    // The ray meets the endless cylinder beside this share of the axis, or else the ball at an end.
    const double rise = slant_ > 0 ? rise_at(ahead * per_square_) * slant_ : 0;
    if (rise == kMissed) return kMissed;
    const double share = slant_ > 0 ? ahead * per_square_ + rise * along_.z / along_.dot(along_)
                                    : std::copysign(2.0, along_.z);
    if (share >= 0 && share <= 1) return from_.z + ahead * per_square_ * along_.z + rise;
    return share < 0 ? from_.z + rise_at(0) : from_.z + along_.z + rise_at(1);
  }

 private:
  std::array<Vector2, 4> outline_{};  // Convex.
  Vector3 from_;
  Vector3 along_{};    // A tube's axis, or the slope of a triangle's depth.
  double radius_ = 0;  // Of a tube.
  double per_square_ = 0;
  double slant_ = 0;  // A tube's length over its picture's. It is 0 if that is a disc.
};

}  // namespace lsys
