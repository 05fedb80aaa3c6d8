// Keeps infinities and NaNs out of every output, and notices one whose numbers may be too coarse.
// Most figures cannot overflow, and only their first shape is looked at.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <span>

#include "geometry/host_target.hpp"

namespace lsys {

/// Rounding may move an output's points by this share of its extent.
inline constexpr double kMostRounding = 1e-3;

template <class Line>
inline constexpr bool kIsSingle = std::is_same_v<kernels::RealOf<Line>, float>;

class OutOfRange : public InputError {
 public:
  using InputError::InputError;
};

class Scene;

class NumberRange {
 public:
  /// Gets the points of the first segment or polygon that is checked. It may throw.
  using Watch = std::function<void(std::span<const kernels::Vector3>)>;

  explicit NumberRange(Scene& scene) : scene_(scene) {}

  /// Says whether the next output will round doubles to floats.
  void expect(bool is_single, Watch watch = {}) {
    is_single_ = is_single;
    watch_ = std::move(watch);
  }
  void take_checks_of(NumberRange& other) {
    expect(other.is_single_, std::exchange(other.watch_, {}));
  }

  template <class Line>
  bool needs_checks() {
    return may_be_left<kernels::RealOf<Line>>() || watch_;
  }

  // Each of these checks throws an InputError.

  template <class Line>
  void check(const SegmentChunk<Line>& chunk) {
    using Real = kernels::RealOf<Line>;
    if (may_be_left<Real>()) {
      check_numbers(std::span(reinterpret_cast<const Real*>(chunk.lines.data()),
                              chunk.lines.size_bytes() / sizeof(Real)));
      for (const kernels::Attributes& attributes : chunk.attributes) {
        if (!std::isfinite(attributes.width)) refuse_width();
      }
    }
    if (watch_ && !chunk.lines.empty()) show(chunk.lines[0]);
  }

  /// Checks segments on the device.
  template <class Line>
  void check(DeviceSpan<const Line> lines) {
    using Real = kernels::RealOf<Line>;
    if (lines.empty()) return;
    const auto numbers = DeviceSpan<const Real>::adopt(
        reinterpret_cast<const Real*>(lines.address()), lines.size() * sizeof(Line) / sizeof(Real));
    if (may_be_left<Real>() && !engine().plane_turtle().are_within(numbers, largest<Real>()))
      refuse(sizeof(Real) == sizeof(float));
    if (watch_) show(engine().memory().read(lines, 0));
  }

  void check(std::span<const kernels::Vector3> points) {
    for (const auto& [x, y, z] : points) check_numbers<double>(std::array{x, y, z});
    if (watch_ && !points.empty()) std::exchange(watch_, {})(points);
  }

 private:
  template <class Line>
  void show(const Line& line) {
    const auto [x0, y0, z0, x1, y1, z1] = in_space(line);
    std::exchange(watch_,
                  {})(std::array{kernels::Vector3{x0, y0, z0}, kernels::Vector3{x1, y1, z1}});
  }

  Engine& engine();

  template <class Real>
  bool may_be_left() {
    if (!log_bound_) log_bound_ = log_bound();
    return !(*log_bound_ < std::log10(largest<Real>()));
  }

  /// The largest number allowed. It leaves room to subtract two of them, or to add a width.
  template <class Real>
  Real largest() const {
    return (is_single_ ? std::numeric_limits<float>::max() : std::numeric_limits<Real>::max()) / 2;
  }

  template <class Real>
  void check_numbers(std::span<const Real> numbers) const {
    const Real most = largest<Real>();
    int outside = 0;
    for (const Real number : numbers) outside |= std::abs(number) <= most ? 0 : 1;
    if (outside != 0) refuse(is_single_ || sizeof(Real) == sizeof(float));
  }

  /// The logarithm of a bound on every coordinate and width. It is infinite where none is known.
  double log_bound();
  [[noreturn]] void refuse(bool in_single) const;
  [[noreturn]] void refuse_width() const;

  Scene& scene_;
  bool is_single_ = false;
  Watch watch_;
  std::optional<double> log_bound_;
};

}  // namespace lsys
