#include "engine/compass.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace lsys {
namespace {

// Enough for any angle in steps of 0.05 degrees.
constexpr std::uint64_t kLongestPeriod = 7200;

/// The unit vector at `part / whole` of a turn. Exact at quarter turns, and mirror-symmetric.
kernels::Vector2 unit_vector(double part, double whole) {
  int quarter = 0;
  const double rest = std::remquo(4 * std::fmod(part, whole), whole, &quarter) / whole;
  const double angle = rest * (std::numbers::pi / 2);
  double cos = std::cos(angle);
  double sin = std::sin(angle);
  if (std::abs(rest) == 0.5) sin = std::copysign(cos, rest);
  if (std::abs(rest) == 1.0 / 3) sin = std::copysign(0.5, rest);
  for (int turned = 0; turned < (quarter & 3); ++turned) sin = std::exchange(cos, 0.0 - sin);
  return {cos, sin + 0.0};
}

}  // namespace

Compass::Compass(const System& system) : forward_(unit_vector(system.heading, 360)) {
  const double degrees = system.plus == Side::left ? system.angle : -system.angle;
  const long double turns = std::remainder(degrees, 360.0) / 360.0L;
  // The period is even, so that turning around is a whole number of units too.
  for (std::uint64_t period = 2; period <= kLongestPeriod && period_ == 0; period += 2) {
    const double units = static_cast<double>(turns) * static_cast<double>(period);
    const double whole = std::nearbyint(units);
    if (std::abs(units - whole) <= 1e-14 * std::abs(units)) {
      period_ = period;
      turn_ = (static_cast<std::int64_t>(whole) + period) % period;
    }
  }
  if (period_ == 0) turn_ = static_cast<std::uint64_t>(std::llround(turns * 0x1p63L)) * 2;

  const std::uint64_t count = period_ != 0 ? period_ : 1U << kernels::Plane::kCoarseBits;
  directions_.reserve(count);
  for (std::uint64_t part = 0; part < count; ++part) {
    directions_.push_back(unit_vector(static_cast<double>(part), static_cast<double>(count)));
  }
}

kernels::Plane Compass::plane() const {
  return {period_, kernels::DeviceSpan<const kernels::Vector2>::adopt(directions_.data(),
                                                                      directions_.size())};
}

kernels::Plane::Transform Compass::transform(Action action) const {
  switch (action) {
    case Action::draw:
    case Action::move:
      return {forward_.x, forward_.y, 0};
    case Action::plus:
      return {0, 0, turn_};
    case Action::minus:
      return {0, 0, turn_ == 0 ? 0 : period_ - turn_};
    case Action::turn_around:
      return {0, 0, period_ != 0 ? period_ / 2 : std::uint64_t{1} << 63};
    default:
      return {};
  }
}

}  // namespace lsys
