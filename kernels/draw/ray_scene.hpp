// The graph of a solid figure, as the rays read it. A node has its own frame, in which its box runs
// from -1 to 1 each way and is longest along x. So floats serve nodes of any size.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/base/token.hpp"
#include "kernels/draw/depth_buffer.hpp"

namespace lsys::kernels {

/// A node's parts are tested in step, this many at once.
inline constexpr std::uint32_t kPartLanes = 8;
inline constexpr std::uint32_t kMostParts = 2 * kPartLanes;

/// What a segment's shade goes by, or how a part changes that for all within it.
struct Lineage {
  float start = 0;  ///< The share of the word's segments before it.
  float share = 1;
  std::uint32_t depth = 0;
  ColourChange colour{};
  std::uint16_t is_polygon = 0;

  LSYS_HOST_DEVICE Lineage then(const Lineage& inner) const {
    return {start + share * inner.start, share * inner.share, depth + inner.depth,
            colour.then(inner.colour), inner.is_polygon};
  }
};

struct RayShading {
  float per_place, per_depth, per_colour;

  LSYS_HOST_DEVICE Look of(const Lineage& lineage) const {
    if (lineage.is_polygon != 0 && per_colour == 0) return kTopShade;
    const float level = per_place * lineage.start + per_depth * static_cast<float>(lineage.depth) +
                        per_colour * static_cast<float>(lineage.colour.index);
    return static_cast<Look>(std::min(level, 1.0F) * kTopShade + 0.5F);
  }
};

enum class PartKind : std::uint32_t {
  node,
  tube,      ///< From (-1, 0, 0) to (1, 0, 0).
  triangle,  ///< With the corners (-1, -1, 0), (1, -1, 0) and (-1, 1, 0).
};

struct alignas(16) RayPart {
  Lineage lineage;
  Lineage typical;  ///< Of the segment within it that stands for all, once they are too small.
  Piece parts;      ///< A node's first batch, and how many parts it has.
  float width;      ///< See `width_after`.
  float girth;      ///< The radius of a tube that stands for a node, over half its length.
  PartKind kind;
  std::array<std::uint32_t, 3> spare{};
};

struct alignas(16) PartBatch {
  using Floats = std::array<float, kPartLanes>;

  std::array<std::array<Floats, 3>, 4> frames;  ///< In the parent's, as the members of Axes.
  // A part's widest tube is the greatest of these, each times what its name says.
  Floats half_steps;
  Floats parent_radii;
  Floats least_radii;
  std::array<RayPart, kPartLanes> parts;

  LSYS_DEVICE Axes<float> frame(std::size_t lane) const {
    const auto vector = [&](std::size_t i) {
      return Triple<float>{frames[i][0][lane], frames[i][1][lane], frames[i][2][lane]};
    };
    return {vector(0), vector(1), vector(2), vector(3)};
  }
};

/// A node on the way from the root.
struct alignas(16) Placed {
  Axes<float> frame;
  Lineage lineage;
  Piece parts;
  float radius;               ///< Of the tubes that enter it.
  std::uint32_t waiting = 0;  ///< A bit for each part that is yet to be visited.
};

/// The most samples across a node that floats still place well.
inline constexpr double kLargestRayStart = 1 << 15;

/// A node at which rays start. The host has come down to it in double.
struct alignas(16) RayStart {
  /// Its position has neither x nor y, and its z is from `base`. All is multiplied by the gain at
  /// `base`, which leaves the same perspective around that depth.
  Placed node;
  double x, y;
  double base;            ///< Before projection. Starts that are close in depth share one.
  std::int64_t nearness;  ///< None of it is nearer.
  std::int32_t left, top, right, bottom;
};

/// The side of the squares of samples that starts are listed by.
inline constexpr std::int32_t kCellSide = 128;

LSYS_HOST_DEVICE inline std::int32_t cells_across(std::int32_t samples) {
  return (samples + kCellSide - 1) / kCellSide;
}

struct RayWork {
  std::uint64_t amount;     ///< About the same for a view on any back end.
  std::uint64_t coarsened;  ///< Samples that were drawn coarser, to bound the work.
};

struct RayScene {
  DeviceSpan<const PartBatch> batches;
  std::uint32_t height;  ///< The most nodes on a way down.
  RayShading shading;
  /// A node is drawn as one tube once half of its length is below this.
  float finest;
  /// A node is left out if it could show only by this much at its sides, or twice that in front.
  float slack;

  DeviceSpan<const RayStart> starts;
  DeviceSpan<const Piece> cells;           ///< By row and column of the band: a range of `listed`.
  DeviceSpan<const std::uint32_t> listed;  ///< Indices of starts, nearest first.
  DeviceSpan<RayWork> work;                ///< One element, which the pass adds to.
};

}  // namespace lsys::kernels
