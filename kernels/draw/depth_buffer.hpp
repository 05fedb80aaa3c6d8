// What solid figures are drawn into, whether shape by shape or by rays.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/base/device_span.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/draw/canvas.hpp"

namespace lsys::kernels {

/// A pixel has this many samples each way. Lengths are in samples, unless said otherwise.
inline constexpr int kSamplesAcross = 3;

/// From the top: 40 bits of nearness, 8 each for the x and y of the normal, and 8 of shade. It is 0
/// where nothing was drawn. The greatest wins, so the order of the work does not matter.
using Sample = std::uint64_t;

/// The part of a sample below its nearness.
using Look = std::uint32_t;
inline constexpr int kLookBits = 24;
inline constexpr std::int64_t kNearest = (std::int64_t{1} << 40) - 1;

LSYS_HOST_DEVICE inline std::int64_t nearness_of(Sample sample) {
  return static_cast<std::int64_t>(sample >> kLookBits);
}

/// The bits of a Look for a unit normal. They are 0 for what is too small to have one.
LSYS_DEVICE inline Look normal_bits(float x, float y) {
  const auto byte = [](float part) { return static_cast<std::int32_t>(part * 126 + 128.5F); };
  return static_cast<Look>(byte(x) << 16 | byte(y) << 8);
}

/// How a camera sees the world.
struct Lens {
  /// To samples from the picture's centre: x right, y down, and z toward the eye.
  Axes<double> axes;
  double per_distance;  ///< 1 over the z of the eye, or 0 for parallel rays.
  double half_width;
  double half_height;

  /// Perspective multiplies x, y and z by this, which keeps lines straight and planes flat.
  LSYS_HOST_DEVICE double gain(double z) const {
    return per_distance == 0 ? 1 : 1 / std::max(1 - z * per_distance, 1e-3);
  }

  /// From the picture's top left corner.
  LSYS_HOST_DEVICE Vector3 project(const Vector3& seen) const {
    return seen * gain(seen.z) + Vector3{half_width, half_height, 0};
  }

  /// Around the picture of a box with that centre and those half sides.
  LSYS_HOST_DEVICE Box bounds(const Vector3& center, const Vector3& half) const {
    Box around;
    for (const double z : {center.z - half.z, center.z + half.z}) {
      const Vector3 low = project({center.x - half.x, center.y - half.y, z});
      const Vector3 high = project({center.x + half.x, center.y + half.y, z});
      around = around + Box{low.x, low.y, high.x, high.y};
    }
    return around;
  }
};

/// How wide tubes are.
struct Radii {
  double half_step;  ///< For a width of one step.
  float pen;
  float least;  ///< On the picture, so that no tube slips between the samples.

  LSYS_HOST_DEVICE double of(float width) const {
    return width < 0 ? -width * pen : width * half_step;
  }
};

/// A band of a picture's rows.
struct DepthBuffer {
  Lens lens;
  Radii radii;
  std::int32_t samples_per_pixel;  ///< Each way. It is 1 for a buffer that no one looks at.
  std::int32_t width;
  std::int32_t first_row;
  std::int32_t end_row;
  DeviceSpan<Sample> samples;
  double far;                 ///< The projected z of nearness 0.
  double near;                ///< Nothing is in front of it.
  float nearness_per_sample;  ///< At most 256.
  Look normal_mask;           ///< All bits, or none if normals are not wanted.

  LSYS_HOST_DEVICE std::int64_t nearness(double z) const {
    return static_cast<std::int64_t>(std::clamp((z - far) * nearness_per_sample, -1e18, 1e18));
  }

  LSYS_DEVICE Sample& at(std::size_t column, std::size_t row) const {
    return samples[(row - first_row) * width + column];
  }

  /// For what lies `rise` in front of the nearness `base`.
  LSYS_DEVICE Sample sample(std::int64_t base, float rise, Look look) const {
    const std::int64_t sum = base + static_cast<std::int64_t>(rise * nearness_per_sample);
    return static_cast<Sample>(sum < 1 ? 1 : sum > kNearest ? kNearest : sum) << kLookBits | look;
  }
};

/// For tubes whose shades are worked out already, and stand in place of their depths.
inline constexpr ShadeRule kShadeFromDepth{.per_depth = 1.0 / kTopShade};

/// In world units. Their shades are colour indices, unless `shade` is set for all.
struct Triangles {
  DeviceSpan<const Triangle> triangles;
  Look shade = 0;
};

/// In world units.
struct Tubes {
  DeviceSpan<const Segment3<double>> lines;
  DeviceSpan<const Attributes> attributes;
  std::uint64_t first_index;
  ShadeRule rule;
};

}  // namespace lsys::kernels
