// What the wood and the foliage of a simplified figure have in common.
#pragma once

#include "export/mesh/gltf_file.hpp"
#include "kernels/base/random.hpp"

namespace lsys {

struct Fragment {
  IndexedTriangles triangles;
  kernels::Axes<double> frame;
  std::vector<Color> colours;  ///< By vertex, or one for all.
  Material material;
  std::uint32_t texture;
};

/// Keeps each item with its own chance, and evenly: one from each run whose chances add up to 1.
class EvenPicker {
 public:
  bool keeps(double chance) {
    if (chance >= 1) return true;
    if ((sum_ += chance) < next_) return false;
    ++kept_;
    next_ = static_cast<double>(kept_) + kernels::share_of(kernels::mix(kept_));
    return true;
  }

 private:
  double sum_ = 0;
  double next_ = 0.5;
  std::uint64_t kept_ = 0;
};

/// About the least value between `low` and `high` that `fits`, as all greater ones mostly do.
template <class Fits>
double least_that_fits(double low, double high, const Fits& fits) {
  while (high > 1.004 * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (fits(middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace lsys
