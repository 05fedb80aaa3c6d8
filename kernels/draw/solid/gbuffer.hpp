// The G-buffer that every solid figure is drawn into, and the lens that it is seen through.
//
// A pixel is a grid of samples, and lengths here are in samples unless said otherwise. Coverage is
// sampled more finely than colour: a sample tests 8 points of its square, and keeps the surface of
// just one of them. The points have a fixed rank, and the surface kept is the one in front at the
// highest point that anything covers. That is a fair pick among the covered points, so thin things
// count by their area, and it does not depend on the order of the work.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/camera.hpp"
#include "kernels/base/device_span.hpp"
#include "kernels/draw/patches.hpp"

namespace lsys::kernels {

/// One sample of the G-buffer. Its bits, from the top: one for each covered point, 35 of nearness
/// (depth, growing toward the eye), and a Look. A flat figure has no normals, and its nearness is
/// 48 bits of the order of drawing.
using Sample = std::uint64_t;

/// How a surface looks. Its bits, from the top: 6 each for the x and y of the normal, one for a
/// leaf, and 8 of shade. A picture with textures has kTexelBits more on top, which it takes from
/// the nearness: see `texel_look`.
using Look = std::uint32_t;

inline constexpr int kPoints = 8;
inline constexpr int kSurfaceBits = 56;
inline constexpr int kLookBits = 21;
inline constexpr int kShadeBits = 8;
inline constexpr int kTexelBits = 8;
/// Marks a polygon, which is thin enough to let light through.
inline constexpr Look kLeaf = 1 << kShadeBits;
inline constexpr std::uint32_t kAllPoints = 0xFF;
inline constexpr Sample kSurfaceMask = (Sample{1} << kSurfaceBits) - 1;
inline constexpr std::int64_t kLastLayer = (std::int64_t{1} << (kSurfaceBits - kShadeBits)) - 1;

/// A sample's points lie on a lattice, one in each of 8 columns and 8 rows. A slot is a column.
LSYS_HOST_DEVICE constexpr float slot_x(std::int32_t slot) {
  return (static_cast<float>(slot) + 0.5F) / kPoints;
}
LSYS_HOST_DEVICE constexpr float slot_y(std::int32_t slot) {
  return slot_x((3 * slot + 1) & (kPoints - 1));
}

/// The normal of what is too small to show one. It is lit as the mean of all that face the eye.
inline constexpr Look kScattered = 0;

template <class Real>
LSYS_HOST_DEVICE inline Real held_between(Real value, Real low, Real high) {
  const Real above = value > low ? value : low;
  return above < high ? above : high;
}

/// Packs a unit normal, with y down, into the bits of a Look. `dither`, from 0 to 1, hides the
/// steps between normals.
LSYS_HOST_DEVICE inline Look normal_bits(float x, float y, float dither) {
  const auto level = [&](float part) {
    return static_cast<std::int32_t>(held_between(part * 31 + 32 + dither, 1.0F, 63.0F));
  };
  return static_cast<Look>(level(x) << 15 | level(y) << 9);
}

/// The normal of a Look, with y up. It is 0 for one that is scattered.
LSYS_HOST_DEVICE inline Triple<float> normal_of(Look look) {
  const auto level = [&](int shift) { return static_cast<std::int32_t>(look >> shift & 63); };
  const float per_level = level(15) == 0 ? 0 : 1.0F / 31;
  const float x = static_cast<float>(level(15) - 32) * per_level;
  const float y = static_cast<float>(32 - level(9)) * per_level;
  const float rest = 31 * per_level - x * x - y * y;
  return {x, y, std::sqrt(rest > 0 ? rest : 0)};
}

LSYS_DEVICE inline Sample merged(Sample one, Sample other) {
  const Sample points = one & ~kSurfaceMask;
  const Sample other_points = other & ~kSurfaceMask;
  // If both cover the highest point, nearness decides. If not, the one that does is the greater.
  // Masks stand in for branches, which a CPU would mispredict.
  const Sample keep =
      kSurfaceMask | (Sample{(points ^ other_points) < (points & other_points)} - 1);
  const Sample other_wins = 0 - Sample{(one & keep) < (other & keep)};
  return points | other_points | (one ^ ((one ^ other) & other_wins));
}

/// A camera, or the sun.
struct Lens {
  /// A similarity from the world: x right, y up, and z toward the eye, from the picture's centre.
  Axes<double> axes;
  Perspective<double> perspective;
  double half_width;
  double half_height;
  double cut = HUGE_VAL;  ///< It leaves out what lies above this z.

  LSYS_HOST_DEVICE double nearest() const { return std::min(cut, perspective.nearest()); }
  LSYS_HOST_DEVICE double gain(double z) const { return perspective.gain(z); }
  /// Where a point of its frame shows, counted from the picture's top left corner with y down.
  LSYS_HOST_DEVICE Vector3 project(const Vector3& seen) const {
    const Vector3 shown = perspective.project(seen);
    return {half_width + shown.x, half_height - shown.y, shown.z};
  }
  LSYS_HOST_DEVICE Vector3 unproject(const Vector3& shown) const {
    return perspective.unproject({shown.x - half_width, half_height - shown.y, shown.z});
  }

  /// A box in the picture that holds the projection of a box with that centre and those half sides.
  LSYS_HOST_DEVICE Box bounds(const Vector3& center, const Vector3& half) const {
    Box around;
    if (center.z - half.z > nearest()) return around;
    for (const double z : {center.z - half.z, std::min(center.z + half.z, perspective.nearest())}) {
      const Vector3 low = project({center.x - half.x, center.y + half.y, z});
      const Vector3 high = project({center.x + half.x, center.y - half.y, z});
      around = around + Box{low.x, low.y, high.x, high.y};
    }
    return around;
  }
};

/// A Lens for the neighbourhood of one point, where floats suffice: see Perspective::around.
struct LocalLens : Perspective<float> {
  float depth_gain;  ///< The gain at that point.

  static LocalLens around(const Lens& lens, const Vector3& seen) {
    return {lens.perspective.around(seen).as<float>(), static_cast<float>(lens.gain(seen.z))};
  }
  LSYS_DEVICE Triple<float> show(const Triple<float>& point) const {
    const Triple<float> shown = project(point);
    return {shown.x, -shown.y, shown.z * depth_gain};
  }
  /// The lens's gain at a z that `show` has given. It is also how far z moves for one sample.
  LSYS_DEVICE float gain_at_depth(float depth) const {
    const float gain = depth_gain + per_distance * depth;
    return gain > 1e-6F ? gain : 1e-6F;
  }
  LSYS_DEVICE Triple<float> point_at(const Triple<float>& shown) const {
    return unproject({shown.x, -shown.y, shown.z / depth_gain});
  }
};

/// How wide tubes are.
struct Radii {
  double half_step;  ///< For a width of one step.
  double pen;
  double least_pen;         ///< A pen that narrows stays visible.
  double least;             ///< Of all tubes and polygons: see --min-width.
  double most_widened = 0;  ///< Of a tube that stands for many.

  /// The radius of a tube. `width` is as in Attributes, and `gain` is the lens's.
  LSYS_HOST_DEVICE double of(float width, double gain = 1) const {
    return width < 0 ? std::max(-width * pen, least_pen) * gain
                     : std::max(width * half_step * gain, least);
  }

  bool operator==(const Radii&) const = default;
  Radii operator*(double factor) const {
    return {half_step * factor, pen * factor, least_pen * factor, least * factor,
            most_widened * factor};
  }
};

/// An entry of GBuffer::owners, which is above 0. An instance is named by its layer: see Layering.
/// In the scene graph of a 3D figure, it is named by the hash of its path.
LSYS_HOST_DEVICE constexpr std::uint64_t owner_for(std::int64_t name) {
  return static_cast<std::uint64_t>(name) + (std::uint64_t{1} << 63);
}

/// A band of a picture's rows.
struct GBuffer {
  /// Its width is a multiple of this, so that a vector of samples never leaves a row.
  static constexpr std::int32_t kAlignment = 8;

  Lens lens;
  Radii radii;
  std::int32_t width;
  std::int32_t first_row;
  std::int32_t end_row;
  DeviceSpan<Sample> samples;
  double far;                 ///< The projected z of nearness 0.
  float nearness_per_sample;  ///< 0 for a flat figure.
  bool is_depth_map;          ///< If so, each sample tests only its highest point.
  /// Unless empty, the samples are finished, and drawing the figure again only names their winners
  /// here: see `owner_for`.
  DeviceSpan<std::uint64_t> owners{};
  int texel_bits = 0;
  bool has_one_writer = false;  ///< If so, a CPU merges whole vectors of samples, with no atomics.

  LSYS_HOST_DEVICE bool is_flat() const { return nearness_per_sample == 0; }
  LSYS_HOST_DEVICE int look_bits() const { return is_flat() ? kShadeBits : kLookBits + texel_bits; }
  LSYS_HOST_DEVICE std::int64_t nearest() const { return kSurfaceMask >> look_bits(); }
  LSYS_HOST_DEVICE std::size_t size() const {
    return std::size_t{1} * width * (end_row - first_row);
  }
  LSYS_HOST_DEVICE Box box() const { return {0, 1.0 * first_row, 1.0 * width, 1.0 * end_row}; }

  LSYS_HOST_DEVICE std::int64_t nearness(double z) const {
    return static_cast<std::int64_t>(std::clamp((z - far) * nearness_per_sample, -1e18, 1e18));
  }

  LSYS_HOST_DEVICE std::int64_t nearness_of(Sample sample) const {
    return static_cast<std::int64_t>((sample & kSurfaceMask) >> look_bits());
  }

  /// The greatest Sample that a surface of that nearness can give. It cannot change a sample that
  /// is greater still.
  LSYS_HOST_DEVICE Sample ceiling(std::int64_t nearness) const {
    const auto held = static_cast<Sample>(held_between<std::int64_t>(nearness, 0, nearest()));
    return ~kSurfaceMask | (((held + 1) << look_bits()) - 1);
  }

  LSYS_DEVICE Sample& at(std::size_t column, std::size_t row) const {
    return samples[(row - first_row) * width + column];
  }
};

}  // namespace lsys::kernels
