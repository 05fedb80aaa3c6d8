// What the passes that label a picture take. Unlike a G-buffer's samples, a label is exact: it is
// what the one ray through a pixel's centre meets first.
#pragma once

#include "kernels/base/token.hpp"
#include "kernels/draw/skins/skin.hpp"

namespace lsys::kernels {

// Shapes are in world units. In a flat figure, the one of the highest `order` is in front.

/// A tube or a smooth limb.
struct Cone {
  struct End {
    Vector3 center;
    double radius;
    Triple<float> plane;  ///< The normal of the plane that cuts it off. It points along the cone.
    std::uint32_t has_ball;
  };

  End from, to;
  std::uint32_t organ, order;
};

/// A triangle of a polygon.
struct Flake {
  Vector3 a, b, c;
  std::uint32_t organ, order;
};

/// Some triangles of a placed surface.
struct SurfacePiece {
  Axes<double> frame;
  Piece skins;
  std::uint32_t organ;
};

/// A camera as OpenCV has it: x right, y down, and z forward.
struct Pinhole {
  Axes<double> axes;  ///< From the world. They put the pivot at z = 1.
  double distance;    ///< Of the pivot, in world units.
  double focal;       ///< In pixels, as is the principal point.
  Vector2 principal;
  double near;  ///< Nothing shows at a smaller z.
  std::int32_t width, height;
  bool is_flat;
  /// The ground lies at z = 1 over the dot product of this and a ray. It is 0 if there is none.
  Vector3 ground{0, 0, 0};

  LSYS_HOST_DEVICE Vector3 ray(std::int32_t x, std::int32_t y, double per_focal) const {
    return {(x + 0.5 - principal.x) * per_focal, (y + 0.5 - principal.y) * per_focal, 1};
  }
};

/// For each pixel, the greatest offer so far. Its upper half is the nearness, so 0 is for nothing.
struct LabelBuffer {
  Pinhole camera;
  DeviceSpan<std::uint64_t> organs;
  DeviceSpan<std::uint64_t> normals;  ///< Empty unless wanted.
};

struct Labelling {
  LabelBuffer buffer;
  DeviceSpan<const Cone> cones;
  DeviceSpan<const Flake> flakes;
  DeviceSpan<const SurfacePiece> pieces;
  DeviceSpan<const Skin> skins;
  Textures textures;
};

/// By pixel. Each may be empty.
struct LabelImages {
  DeviceSpan<float> depths;
  DeviceSpan<Triple<float>> normals;
  DeviceSpan<std::int32_t> organs;
};

/// A point of a skin, by the shares of its second and its third corner.
struct SkinPoint {
  const Skin& skin;
  float second, third;

  template <class Value>
  LSYS_HOST_DEVICE Value of(const std::array<Value, 3>& values) const {
    return values[0] * (1 - second - third) + values[1] * second + values[2] * third;
  }

  /// Which texel of a texture's finest level it lies on.
  LSYS_HOST_DEVICE std::size_t texel(std::int32_t width, std::int32_t height, bool tiles) const {
    const auto index = [tiles](float place, std::int32_t count) {
      const float share = tiles ? place - std::floor(place) : place;
      return static_cast<std::size_t>(
          held_between(share * static_cast<float>(count), 0.0F, static_cast<float>(count - 1)));
    };
    return index(of(skin.v), height) * width + index(of(skin.u), width);
  }
};

inline constexpr std::uint8_t kLeastOpaque = 128;

}  // namespace lsys::kernels
