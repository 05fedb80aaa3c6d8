// Keeps infinities and NaNs out of every output. Most figures cannot overflow, and are not checked.
#pragma once

#include <cmath>
#include <limits>
#include <span>

#include "geometry/host_target.hpp"
#include "job/job_setup.hpp"

namespace lsys {

class NumberRange {
 public:
  explicit NumberRange(JobSetup& job) : job_(job) {}

  /// Whether the output will round doubles to floats.
  bool is_single = false;

  template <class Line>
  bool may_be_left() {
    return !(log_bound() < std::log10(largest<kernels::RealOf<Line>>()));
  }

  // Each of these checks throws an InputError.

  template <class Line>
  void check(const SegmentChunk<Line>& chunk) const {
    using Real = kernels::RealOf<Line>;
    check_numbers(std::span(reinterpret_cast<const Real*>(chunk.lines.data()),
                            chunk.lines.size_bytes() / sizeof(Real)));
    for (const kernels::Attributes& attributes : chunk.attributes) {
      if (!std::isfinite(attributes.width)) refuse_width();
    }
  }

  /// Checks segments on the device, and only if the figure may leave the range.
  template <class Line>
  void check(DeviceSpan<const Line> lines) {
    using Real = kernels::RealOf<Line>;
    if (lines.empty() || !may_be_left<Line>()) return;
    const auto numbers = DeviceSpan<const Real>::adopt(
        reinterpret_cast<const Real*>(lines.address()), lines.size() * sizeof(Line) / sizeof(Real));
    if (!job_.engine().plane_turtle().are_within(numbers, largest<Real>()))
      refuse(sizeof(Real) == sizeof(float));
  }

  void check(std::span<const kernels::Vector3> points) const {
    for (const auto& [x, y, z] : points) check_numbers<double>(std::array{x, y, z});
  }

 private:
  /// The largest number allowed. It leaves room to subtract two of them, or to add a width.
  template <class Real>
  Real largest() const {
    return (is_single ? std::numeric_limits<float>::max() : std::numeric_limits<Real>::max()) / 2;
  }

  template <class Real>
  void check_numbers(std::span<const Real> numbers) const {
    const Real most = largest<Real>();
    int outside = 0;
    for (const Real number : numbers) outside |= std::abs(number) <= most ? 0 : 1;
    if (outside != 0) refuse(is_single || sizeof(Real) == sizeof(float));
  }

  /// The logarithm of a bound on every coordinate and width. It is infinite where none is known.
  double log_bound();
  [[noreturn]] void refuse(bool in_single) const;
  [[noreturn]] void refuse_width() const;

  JobSetup& job_;
};

}  // namespace lsys
