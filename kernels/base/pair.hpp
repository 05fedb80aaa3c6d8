#pragma once

#include "kernels/base/portable.hpp"

namespace lsys::kernels {

/// Two numbers that add and multiply lane by lane.
template <class Number>
struct Pair {
  Number first, second;

  LSYS_HOST_DEVICE Number operator[](int lane) const { return lane == 0 ? first : second; }
  LSYS_HOST_DEVICE Pair operator+(Pair b) const { return {first + b.first, second + b.second}; }
  LSYS_HOST_DEVICE Pair operator*(Number b) const { return {first * b, second * b}; }
};

#ifndef __CUDACC__
/// A CPU keeps them in one register. The layout is the same.
template <>
struct Pair<double> {
  using Lanes [[gnu::vector_size(16), gnu::aligned(8)]] = double;
  Lanes lanes;

  double operator[](int lane) const { return lanes[lane]; }
  Pair operator+(Pair b) const { return {lanes + b.lanes}; }
  Pair operator*(double b) const { return {lanes * b}; }
};
#endif

}  // namespace lsys::kernels
