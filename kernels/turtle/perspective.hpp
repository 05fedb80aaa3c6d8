#pragma once

#include "kernels/base/geometry.hpp"

namespace lsys::kernels {

/// An eye on the line along z through `pivot`. What lies at the pivot's depth keeps its size.
struct Perspective {
  Vector3 pivot{0, 0, 0};
  double per_distance = 0;  ///< 0 for none.

  LSYS_HOST_DEVICE double gain(double z) const { return 1 / (1 - (z - pivot.z) * per_distance); }

  LSYS_HOST_DEVICE Vector3 operator()(const Vector3& point) const {
    return pivot + (point - pivot) * gain(point.z);
  }
};

}  // namespace lsys::kernels
