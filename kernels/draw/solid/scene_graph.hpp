// A solid figure as a scene graph: a DAG of instanced nodes, which also serves as its bounding
// volume hierarchy. Each node has a frame of its own in which it is about one unit large, so floats
// serve nodes of any size.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "kernels/base/token.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/draw/skins/skin.hpp"
#include "kernels/draw/solid/shapes.hpp"
#include "kernels/turtle/attributes.hpp"
#include "kernels/turtle/steering.hpp"

namespace lsys::kernels {

// Node numbers that stand for a row of the table in src/scene/shape.hpp, or for nothing.
inline constexpr std::uint32_t kTube = 0;  ///< From the origin to (1, 0, 0).
/// A tube that tapers: see `end_width`.
inline constexpr std::uint32_t kLimb = 1;
inline constexpr std::uint32_t kTriangle = 2;  ///< Between the origin, (1, 0, 0) and (0, 1, 0).
/// A triangle that is a Skin. It has no width, and holds that one's number there.
inline constexpr std::uint32_t kSkin = 3;
inline constexpr std::uint32_t kNothing = 4;  ///< It only steers the parts after it.

/// The most parts of a node that draw.
inline constexpr std::uint32_t kMostParts = 12;

/// What decides a primitive's shade: its place in the word, its bracket depth and its colour. In a
/// part, it is the change to those for everything within the part.
struct Lineage {
  float start = 0;  ///< The share of the word's segments before it.
  float share = 1;
  std::uint32_t depth = 0;
  ColourChange colour{};
  std::uint16_t is_polygon : 1 = 0;
  std::uint16_t texel : 15 = 0;  ///< Unless 0, a `short_texel` that takes the place of the colour.

  LSYS_HOST_DEVICE Lineage then(const Lineage& inner) const {
    return {start + share * inner.start, share * inner.share, depth + inner.depth,
            colour.then(inner.colour),   inner.is_polygon,    inner.texel};
  }
};

struct SceneShading {
  float per_place, per_depth, per_colour;

  /// The look of a primitive, given the members of its Lineage.
  LSYS_HOST_DEVICE Look of(float start, std::int32_t depth, std::int32_t colour,
                           bool is_polygon) const {
    const float level = per_place * start + per_depth * static_cast<float>(depth) +
                        per_colour * static_cast<float>(colour);
    const bool is_last = (is_polygon & (per_colour == 0)) | (level > 1);
    return static_cast<std::int32_t>((is_last ? 1 : level) * 255 + 0.5F) | (is_polygon ? kLeaf : 0);
  }

  LSYS_HOST_DEVICE Look of(const Lineage& lineage) const {
    return of(lineage.start, static_cast<std::int32_t>(lineage.depth), lineage.colour.index,
              lineage.is_polygon != 0);
  }
};

/// A command that acts in the world's frame, so that no matrix can stand for it.
enum class Steer : std::uint32_t { none, level, tropism, droop };

/// The world's directions that those go by, in the frame of the instances.
template <class Real>
struct Steering {
  Triple<Real> upward;
  Triple<Real> tropism;
};

/// In a flat figure: a range of the order of drawing, as shares of the whole.
struct Layers {
  float first = 0;
  float share = 1;

  LSYS_HOST_DEVICE Layers then(const Layers& inner) const {
    return {first + share * inner.first, share * inner.share};
  }
};

template <class Real>
struct alignas(16) Part {
  /// The part's frame, relative to that of the last earlier part that places nothing, or if there
  /// is none, to its node's.
  Axes<Real> frame;
  Lineage lineage;
  Layers layers;
  float width;  ///< See `width_after`.
  Real amount;  ///< The degrees of a bend, or as Instance3::breadth.
  std::uint32_t node;
  Steer steer;      ///< It acts after the frame.
  float ahead = 0;  ///< How far along its heading the frame moves once it is steered.
  std::uint32_t spare = 0;
};

/// One occurrence of a node or a primitive, in the frame of a lens.
template <class Real>
struct alignas(16) Instance3 {
  Axes<Real> frame;
  Lineage lineage{};
  Layers layers{};
  float width = -1;
  float weight = 1;  ///< How many like it it stands for.
  std::uint32_t node = 0;
  std::uint32_t seed = 0;  ///< A hash of the path from the root.
  float breadth =
      0;  ///< For a triangle: of its polygon, in its parent's frame. For a limb: see `end_width`.
  std::uint32_t is_packed = 0;  ///< Whether it lies in a tiling: see Packing.

  LSYS_HOST_DEVICE bool is_node() const { return node > kNothing; }

  /// A limb ends at the greater of a width that the turtle sets later, which its `breadth` holds,
  /// and a multiple of its own. That is the length of its frame's up over that of its left.
  LSYS_HOST_DEVICE float end_width() const {
    return node != kLimb
               ? width
               : std::max(breadth, width * static_cast<float>(frame.up.length() /
                                                              (frame.left.length() + Real(1e-30))));
  }
};

/// Whether a node's primitives tile an area without gaps. The ellipses that stand in for its
/// descendants must then overlap, or the background would show between them.
enum class Packing : std::uint32_t { unknown, loose, packed };

/// A symmetric 3x3 matrix.
struct Quadric {
  float xx, yy, zz, xy, xz, yz;

  LSYS_HOST_DEVICE Triple<float> operator()(const Triple<float>& v) const {
    return {xx * v.x + xy * v.y + xz * v.z, xy * v.x + yy * v.y + yz * v.z,
            xz * v.x + yz * v.y + zz * v.z};
  }
};

/// What the walk reads of every node that it meets.
struct alignas(16) SceneNode {
  Triple<float>
      half;  ///< Of a box about its origin that holds it in any pose, as the unit sphere does.
  std::uint32_t children;  ///< How many of its parts draw.
  Piece parts;
  float spread;  ///< The size of its stand-in, or infinity if it must be opened.
  float area;    ///< What it covers, on average over all directions.
  float widest;  ///< The radius of its widest tube.
  float axial;   ///< Its radius without the widths.
  Packing packing;
  std::uint32_t most_waiting;  ///< How many of its descendants can wait on a stack at once.
};

/// What is drawn in a node's place once that is small: an ellipsoid with the node's moments, which
/// covers just as much as the node does, in the same mix of colours.
struct alignas(16) StandIn {
  static constexpr std::uint32_t kLooks = 4 * SplatShape::kLooks;
  // The flags of a look, between its colour index and its depth.
  static constexpr std::uint32_t kSetsColour = 1 << 8;
  static constexpr std::uint32_t kIsPolygon = 1 << 9;
  static constexpr int kRangeShift = 10;
  static constexpr int kDepthShift = 12;

  Triple<float> center;
  std::uint32_t is_plane;  ///< Whether all of it faces one way.
  Quadric shape;           ///< Its ellipsoid is where the inverse of this is below 1.
  /// A quadratic form that gives the square of the area covered from each direction, as in the SGGX
  /// distribution (Heitz, Dupuy, Crassin and Dachsbacher, 2015).
  Quadric cover;
  // The Lineages of points that show. Each group of SplatShape::kLooks is an even sample.
  std::array<float, kLooks> starts;
  std::array<std::uint32_t, kLooks> looks;
  std::array<std::uint16_t, kLooks> texels;

  Lineage lineage(std::size_t i) const {
    return {starts[i],
            0,
            looks[i] >> kDepthShift,
            {static_cast<std::uint8_t>(looks[i]), (looks[i] & kSetsColour) != 0,
             static_cast<std::uint8_t>(looks[i] >> kRangeShift & 3)},
            static_cast<std::uint16_t>((looks[i] & kIsPolygon) != 0),
            texels[i]};
  }

  void set_lineage(std::size_t i, const Lineage& lineage) {
    starts[i] = lineage.start;
    texels[i] = lineage.texel;
    looks[i] = std::min(lineage.depth, ~0U >> kDepthShift) << kDepthShift | lineage.colour.index |
               lineage.colour.range << kRangeShift | (lineage.colour.sets != 0 ? kSetsColour : 0) |
               (lineage.is_polygon != 0 ? kIsPolygon : 0);
  }
};

LSYS_HOST_DEVICE inline std::uint32_t scrambled(std::uint32_t bits) {
  bits = (bits ^ bits >> 16) * 0x7FEB352DU;
  bits = (bits ^ bits >> 15) * 0x846CA68BU;
  return bits ^ bits >> 16;
}

/// Turns random bits into a number from 0 up to 1.
LSYS_HOST_DEVICE inline float share_of_bits(std::uint32_t bits) {
  return static_cast<float>(static_cast<std::int32_t>(bits >> 8)) * 0x1p-24F;
}

template <class Real>
LSYS_HOST_DEVICE inline void steer(Axes<Real>& frame, const Part<Real>& part,
                                   const Steering<Real>& steering) {
  const Real scale = frame.heading.length();
  if (part.steer == Steer::level)
    return level(frame, scale, steering.upward, static_cast<float>(part.amount));
  bend(frame, scale, part.steer == Steer::tropism ? steering.tropism : steering.upward * -1,
       part.amount);
}

/// Part number `i` of a parent. `base` is the frame that it is relative to.
template <class Real, bool kSteers = true>
LSYS_HOST_DEVICE inline Instance3<Real> instance_of(const Part<Real>& part, std::uint32_t i,
                                                    const Instance3<Real>& parent,
                                                    const Axes<Real>& base,
                                                    const Steering<Real>& steering) {
  Axes<Real> frame = base.then(part.frame);
  if (part.steer != Steer::none) {
    if (kSteers) steer(frame, part, steering);
    frame.position = frame.position + frame.heading * static_cast<Real>(part.ahead);
  }
  return {frame,
          parent.lineage.then(part.lineage),
          parent.layers.then(part.layers),
          width_after(parent.width, part.width),
          parent.weight,
          part.node,
          scrambled(parent.seed + (i + 1) * 0x9E3779B9U),
          static_cast<float>(part.amount),
          parent.is_packed};
}

/// Calls `visit(child)` for each part that draws, in the order of the word. `parts` are those of
/// all nodes, and `own` the range of the parent's.
template <class Real, bool kSteers = true, class Visit>
LSYS_HOST_DEVICE inline void for_each_child(const Instance3<Real>& parent, const Part<Real>* parts,
                                            Piece own, const Steering<Real>& steering,
                                            const Visit& visit) {
  Axes<Real> base = parent.frame;
  for (std::uint32_t i = 0; i < own.length; ++i) {
    const Instance3<Real> child =
        instance_of<Real, kSteers>(parts[own.first + i], i, parent, base, steering);
    child.node == kNothing ? void(base = child.frame) : void(visit(child));
  }
}

/// The child that `for_each_child` visits after `earlier` others.
LSYS_DEVICE inline Instance3<float> child_of(const Instance3<float>& parent,
                                             const Part<float>* parts, const SceneNode& node,
                                             const Steering<float>& steering,
                                             std::uint32_t earlier) {
  parts += node.parts.first;
  std::uint32_t i = node.children == node.parts.length ? std::exchange(earlier, 0) : 0;
  for (Axes<float> base = parent.frame;; ++i) {
    for (; earlier > 0 && parts[i].node != kNothing; --earlier) ++i;
    const Instance3<float> child = instance_of(read_wide(parts[i]), i, parent, base, steering);
    if (child.node != kNothing) return child;
    base = child.frame;
  }
}

/// When the walk stops opening nodes. Lengths are in samples. Each constant was set by the errors
/// of tests/picture/truth_test.cpp, and by eye.
struct Detail {
  static constexpr float kFinest = 4;
  static constexpr float kFinestPacked = 2;
  /// Russian roulette: what covers less is kept only by chance, and then counts for more.
  static constexpr float kLeastArea = 0.125F;
  /// A node smaller than this takes the Packing of its parent.
  static constexpr float kLeastToPack = 12;

  // The thresholds at which the walk stops. The host raises them where a figure would otherwise go
  // over the budget.
  float size = kFinest;
  // A faint node shows little of its shape, so it may stop at a larger size.
  float faint_area = 1;
  float faint_size = 10;

  /// Whether the node's stand-in may take its place. `scale` is how many samples one unit of the
  /// node's frame spans.
  LSYS_HOST_DEVICE bool is_small(const SceneNode& node, float scale, float weight,
                                 bool is_packed) const {
    const bool is_faint = node.area * scale * scale * weight <= faint_area;
    return node.spread * scale <= (is_packed ? float{kFinestPacked} : is_faint ? faint_size : size);
  }

  /// Whether it is just a ball, since its tubes are far wider than it is long.
  /// Such a node may never get small, however far it is opened.
  LSYS_HOST_DEVICE bool is_ball(const SceneNode& node, float scale) const {
    const float finest = std::min(size, float{kFinest});
    return node.widest * scale > finest / 2 &&
           node.axial * scale <= std::max(node.widest * scale / 8, finest / 3);
  }

  /// Updates an instance as the walk meets it, and returns false if the roulette drops it.
  template <class Real>
  LSYS_HOST_DEVICE bool admit(Instance3<Real>& instance, const SceneNode& node, float scale) const {
    if (node.packing != Packing::unknown && scale >= kLeastToPack)
      instance.is_packed = node.packing == Packing::packed ? 1 : 0;
    return instance.is_packed != 0 ||
           survives(node.area * scale * scale, scale, instance.seed, instance.weight);
  }

  /// Plays the roulette for what covers about `area`, and raises the weight of a survivor.
  /// The farther that area is spread, the more a survivor may cover without drawing the eye.
  LSYS_HOST_DEVICE bool survives(float area, float reach, std::uint32_t seed, float& weight) const {
    const float least = kLeastArea * held_between(reach * (1.0F / 4), 1.0F, faint_area);
    const float chance = area * weight / least;
    if (chance >= 0.999F) return true;
    weight /= chance;
    return share_of_bits(seed) < chance;
  }

  /// The radius of a tube that stands for `weight` like it. It keeps their area, up to `most`.
  LSYS_HOST_DEVICE static float widened(float radius, float length, float weight, float most) {
    if (weight <= 1) return radius;
    constexpr float kPi = 3.14159265F;
    const float area = weight * radius * (2 * length + kPi * radius);
    const float wanted = area / (length + std::sqrt(length * length + kPi * area));
    return std::max(radius, std::min(wanted, most));
  }
};

/// Square bins of a band, numbered by rows.
struct Bins {
  /// That of the bins for which the host knows what they hide, and the least of a CPU's tiles.
  static constexpr std::int32_t kSide = 128;

  Window band;
  std::int32_t side;

  LSYS_HOST_DEVICE explicit Bins(const GBuffer& buffer, std::int32_t samples_across = kSide)
      : band{0, buffer.first_row, buffer.width, buffer.end_row}, side(samples_across) {}

  LSYS_HOST_DEVICE std::size_t columns() const { return (band.right + side - 1) / side; }
  std::size_t size() const { return columns() * ((band.bottom - band.top + side - 1) / side); }

  LSYS_HOST_DEVICE Window operator[](std::size_t bin) const {
    const auto left = static_cast<std::int32_t>(bin % columns()) * side;
    const auto top = band.top + static_cast<std::int32_t>(bin / columns()) * side;
    return {left, top, std::min(left + side, band.right), std::min(top + side, band.bottom)};
  }

  /// Calls `visit(bin)` for each that a window of the band overlaps.
  template <class Visit>
  void for_each_under(Window window, const Visit& visit) const {
    for (std::int32_t row = (window.top - band.top) / side; row * side < window.bottom - band.top;
         ++row) {
      for (std::int32_t column = window.left / side; column * side < window.right; ++column)
        visit(row * columns() + column);
    }
  }
};

/// The most samples from the middle of a node to its edge at which floats still place it well.
inline constexpr double kLargestStart = 1 << 13;
/// In a flat figure, how many layers of the order of drawing each Start gets.
inline constexpr std::int64_t kLayersOfAStart = 1 << 24;
/// A stand-in may reach this many samples beyond the bounds of its ancestors.
inline constexpr float kSpill = 7;

/// A node at which the passes take over the walk. The host has come down to it in double.
struct alignas(16) Start {
  Instance3<float> instance;  ///< In the terms of `lens`.
  LocalLens lens;
  double x, y;  ///< The projection of its origin.
  std::int64_t nearness;
  Sample ceiling;
  Window window;
};

/// What the pass that walks a scene graph takes.
struct SceneWalk {
  DeviceSpan<const SceneNode> nodes;
  DeviceSpan<const StandIn> stand_ins;
  DeviceSpan<const Part<float>> parts;
  Steering<float> steering{};
  SceneShading shading{};
  Detail detail{};
  std::uint32_t most_waiting = 0;        ///< Of any start.
  std::int32_t tile_side = Bins::kSide;  ///< On a CPU.

  DeviceSpan<const Start> starts{};  ///< Nearest first.
  /// A counter, of one element. The pass adds the nodes that it opens, and for large primitives a
  /// number that stands for as much time.
  DeviceSpan<std::uint64_t> work{};
  DeviceSpan<const Skin> skins{};
  Textures textures{};
  std::uint32_t texture_of_limbs = 0;
};

}  // namespace lsys::kernels
