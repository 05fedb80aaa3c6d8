#include "grammar/splines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/rewrite/bytecode.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

using kernels::Op;
using kernels::Vector2;

/// `data` are those of Op::look_up.
Program piecewise(double from, double to, std::uint8_t coefficients,
                  const std::vector<double>& data) {
  Program program{{.op = Op::max, .constant = from},
                  {.op = Op::min, .constant = to},
                  {.op = Op::look_up,
                   .index = coefficients,
                   .target = static_cast<std::uint32_t>(data.size() / (coefficients + 1))}};
  for (const double datum : data) program.push_back({.op = Op::datum, .constant = datum});
  return program;
}

/// By de Boor's algorithm. `t` is from 0 up to the number of spans.
Vector2 point_of_b_spline(std::span<const Vector2> controls, double t) {
  const auto spans = static_cast<double>(controls.size() - 3);
  const double span = std::min(std::floor(t), spans - 1);
  std::array<Vector2, 4> points{};
  std::copy_n(&controls[static_cast<std::size_t>(span)], 4, points.begin());
  for (int round = 1; round < 4; ++round) {
    for (int i = 3; i >= round; --i) {
      const double low = std::max(span + i - 3, 0.0);
      const double share = (t - low) / (std::min(span + i + 1 - round, spans) - low);
      points.at(i) = {std::lerp(points.at(i - 1).x, points.at(i).x, share),
                      std::lerp(points.at(i - 1).y, points.at(i).y, share)};
    }
  }
  return points[3];
}

/// cpfg bisects until it is this near to x, so its function is a staircase. This appends the steps
/// for the abscissae `from` up to `to`, which the parameters `low` up to `high` serve.
void add_steps(std::span<const Vector2> controls, double low, double high, double from, double to,
               std::vector<double>& data) {
  constexpr double kTolerance = 0.001;
  if (from >= to) return;
  const double middle = (low + high) / 2;
  const auto [x, y] = point_of_b_spline(controls, middle);
  const bool is_last = high - low < 1e-9;
  const double first = is_last ? from : std::clamp(x - kTolerance, from, to);
  const double last = is_last ? to : std::clamp(x + kTolerance, from, to);
  add_steps(controls, low, middle, from, first, data);
  if (first < last) data.insert(data.end(), {first, y});
  add_steps(controls, middle, high, last, to, data);
}

}  // namespace

Program monotone_spline(std::span<const Vector2> points) {
  if (points.size() < 2) throw InputError("a spline takes at least two points");
  const auto width = [&](std::size_t i) { return points[i + 1].x - points[i].x; };
  const auto chord = [&](std::size_t i) { return (points[i + 1].y - points[i].y) / width(i); };
  const auto slope = [&](std::size_t i) {
    if (i == 0 || i + 1 == points.size()) return chord(i == 0 ? 0 : i - 1);
    if (chord(i - 1) * chord(i) <= 0) return 0.0;
    const double before = 2 * width(i) + width(i - 1);
    const double after = width(i) + 2 * width(i - 1);
    return (before + after) / (before / chord(i - 1) + after / chord(i));
  };
  std::vector<double> data;
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    if (!(width(i) > 0))
      throw InputError(
          fmt::format("each point of a spline lies right of the last, but {} follows {}",
                      points[i + 1].x, points[i].x));
    const double excess = (slope(i) + slope(i + 1) - 2 * chord(i)) / width(i);
    data.insert(data.end(), {points[i].x, excess / width(i),
                             (chord(i) - slope(i)) / width(i) - excess, slope(i), points[i].y});
  }
  data.insert(data.end(), {points.back().x, 0, 0, 0, points.back().y});
  return piecewise(points[0].x, points.back().x, 4, data);
}

Program function_of_b_spline(std::span<const Vector2> controls, double samples) {
  constexpr double kMostSamples = 10'000;
  if (controls.size() < 4) throw InputError("a B-spline takes at least four points");
  if (samples > kMostSamples)
    throw InputError(fmt::format("a B-spline takes at most {} samples", kMostSamples));
  std::vector<double> data;
  add_steps(controls, 0, static_cast<double>(controls.size() - 3), 0, std::nextafter(1.0, 2.0),
            data);
  Program steps = piecewise(0, 1, 1, data);
  if (samples <= 2) return steps;
  const int gaps = static_cast<int>(samples) - 1;
  const auto value = [&](int i) { return kernels::look_up(&steps[2], 1.0 * i / gaps); };
  data.clear();
  for (int i = 0; i < gaps; ++i)
    data.insert(data.end(), {1.0 * i / gaps, (value(i + 1) - value(i)) * gaps, value(i)});
  return piecewise(0, 1, 2, data);
}

}  // namespace lsys
