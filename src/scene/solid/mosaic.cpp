#include "scene/solid/mosaic.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "kernels/draw/solid/splat.hpp"

namespace lsys {
namespace {

constexpr int kGridSide = 96;
constexpr std::size_t kGridCells = std::size_t{kGridSide} * kGridSide;

/// Two directions in a plane figure, along which it has a variance of 1 and no covariance.
std::array<Moments::Vector, 2> even_axes(const Moments& whole) {
  const auto unit = [&](const Moments::Vector& axis) {
    return axis * (1 / std::sqrt(axis.dot(whole.variance(axis)) + 1e-30F));
  };
  std::array<Moments::Vector, 3> rows{whole.variance({1, 0, 0}), whole.variance({0, 1, 0}),
                                      whole.variance({0, 0, 1})};
  const Moments::Vector first = unit(std::ranges::max(rows, {}, &Moments::Vector::length));
  const Moments::Vector along = first * (1 / first.length());
  for (Moments::Vector& row : rows) row = row - along * along.dot(row);
  const Moments::Vector second = std::ranges::max(rows, {}, &Moments::Vector::length);
  return {first, unit(second - first * first.dot(whole.variance(second)))};
}

}  // namespace

Mosaic::Mosaic(const Moments& whole, std::span<const Moments> pieces, bool is_flat) {
  constexpr float kCellsInADeviation = kGridSide / 6.0F;
  const auto in_plane = [&](Moments moments) {
    if (is_flat) moments.variance.zz = moments.variance.xz = moments.variance.yz = 0;
    return moments;
  };
  const auto [x, y] = even_axes(in_plane(whole));
  const Moments::Vector u = x * kCellsInADeviation;
  const Moments::Vector v = y * kCellsInADeviation;
  for (const Moments& piece : pieces) {
    const kernels::Quadric& variance = piece.variance;
    const Moments::Vector offset = piece.mean - whole.mean;
    ellipses_.push_back({kGridSide / 2.0F + u.dot(offset), kGridSide / 2.0F + v.dot(offset),
                         4 * u.dot(variance(u)), 4 * u.dot(variance(v)), 4 * v.dot(variance(v)),
                         piece.density(is_flat)});
  }
}

template <class Visit>
void Mosaic::for_each_cell(const Ellipse& ellipse, float growth, const Visit& visit) {
  const auto [center_x, center_y, xx, xy, yy, density] = ellipse;
  const float per_area = 1 / (growth * (xx * yy - xy * xy));
  const auto cells = [&](float center, float square) {
    const float half = std::sqrt(square * growth);
    return std::pair(
        static_cast<int>(kernels::held_between<float>(center - half, 0, kGridSide)),
        static_cast<int>(kernels::held_between<float>(center + half + 1, 0, kGridSide)));
  };
  const auto [left, right] = cells(center_x, xx);
  const auto [top, bottom] = cells(center_y, yy);
  // Each row and column is shifted, so that a regular mosaic does not beat with the grid.
  const auto shift = [](int line) { return kernels::share_of_bits(line * 0x9E3779B9U); };
  for (int row = top; row < bottom; ++row) {
    for (int column = left; column < right; ++column) {
      const float x = static_cast<float>(column) + shift(row) - center_x;
      const float y = static_cast<float>(row) + shift(column) - center_y;
      const float square = (yy * x * x - 2 * xy * x * y + xx * y * y) * per_area;
      if (square >= 0 && square < 1) visit(row * kGridSide + column, square);
    }
  }
}

bool Mosaic::is_packed() const {
  // Blurred over so many times their area, the pieces of a tiling add up to within 5% of 1.
  constexpr float kBlur = 9;
  constexpr float kNearlyAll = 0.94F;
  constexpr float kMostOfIt = 0.45F;
  std::vector<float> covered(kGridCells);
  for (const Ellipse& ellipse : ellipses_) {
    for_each_cell(ellipse, kBlur, [&](int cell, float square) {
      covered[cell] += ellipse.density * (4 / kBlur) * (1 - square) * (1 - square) * (1 - square);
    });
  }
  const float all = std::reduce(covered.begin(), covered.end());
  std::erase_if(covered, [](float share) { return share < kNearlyAll; });
  return std::reduce(covered.begin(), covered.end()) > kMostOfIt * all;
}

float Mosaic::gain() const {
  float wanted = 0;
  for (const Ellipse& ellipse : ellipses_)
    for_each_cell(ellipse, 1, [&](int /*cell*/, float /*square*/) { wanted += ellipse.density; });
  float gain = 1;
  std::vector<float> open;
  for (int round = 0; round < 4 && wanted > 0; ++round) {
    open.assign(kGridCells, 1);
    float covered = 0;
    for (const Ellipse& ellipse : ellipses_) {
      const float density = ellipse.density * gain;
      for_each_cell(ellipse, std::max(density, 1.0F), [&](int cell, float /*square*/) {
        const float taken = open[cell] * std::min(density, 1.0F);
        open[cell] -= taken;
        covered += taken;
      });
    }
    gain = std::min(gain * wanted / covered, kernels::Splat::kMostGrowth);
  }
  return gain;
}

}  // namespace lsys
