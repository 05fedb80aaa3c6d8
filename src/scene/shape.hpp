// The table of shapes: all that the host knows of each kind of primitive. A new kind is a class in
// shape.cpp, a number in kernels/draw/solid/scene_graph.hpp, and a way to fill samples there.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/base/random.hpp"
#include "kernels/draw/solid/primitives.hpp"
#include "scene/graph_skins.hpp"
#include "scene/solid/moments.hpp"

namespace lsys {

/// A stream of random numbers that depends on its seed alone.
class Chance {
 public:
  explicit Chance(std::uint64_t seed) : seed_(kernels::mix(seed + 1)) {}

  /// A random number from 0 up to 1.
  float share() { return kernels::share_of_bits(kernels::split_mix(seed_, drawn_++) >> 32); }
  /// A random point, evenly within the unit ball.
  kernels::Triple<float> point();

 private:
  std::uint64_t seed_;
  std::uint64_t drawn_ = 0;
};

/// Where a line first meets something, as seen from the side that `toward_eye` points to.
struct Probe {
  kernels::Triple<float> point;
  kernels::Triple<float> toward_eye;  ///< A unit vector.
  kernels::Lineage lineage;
};

/// The map to a frame whose origin is the probe's point, and whose z axis is its line.
kernels::Axes<float> frame_along(const Probe& probe);

/// What the passes rasterise. Each tube has its shade in place of its depth, and a layer.
struct Primitives {
  std::vector<Segment3<double>> lines;
  std::vector<kernels::Attributes> attributes;
  std::vector<std::int64_t> layers;
  std::vector<kernels::Facet> facets;
  std::vector<kernels::Limb> limbs;
  std::vector<kernels::PlacedSkins> skins;
};

/// It is about one unit large, in a frame that an instance places.
class Shape {
 public:
  /// A shape as it is drawn.
  struct Placed {
    const Shape& shape;
    kernels::Axes<float> frame;
    float radius;  ///< Around its corners' hull.
    const GraphSkins& skins;
    std::uint32_t skin = 0;  ///< Its number, if it is one.
  };

  static bool is_shape(std::uint32_t node) { return node < kernels::kNothing; }
  static const Shape& of(std::uint32_t node);
  /// The radii are in the units of the instance's frame. A polygon narrower than the least of them
  /// is drawn as a tube.
  static Placed place(const kernels::Instance3<float>& instance, const kernels::Radii& radii,
                      const GraphSkins& skins);

  virtual ~Shape() = default;

  // Bounds, without its width.
  kernels::Vector3 center() const { return high_ * 0.5; }
  kernels::Vector3 half() const { return high_ * 0.5; }
  double reach(const kernels::Vector3& direction) const;
  /// About the origin of the frame that places it.
  double radius_in(const kernels::Axes<double>& frame) const;

  // Area.
  /// Of one side, without its width.
  virtual double area_in(const kernels::Axes<double>& frame) const = 0;
  virtual Moments moments(const Placed& placed, bool is_flat) const = 0;

  // Samples.
  /// A probe that is drawn evenly from all lines that meet it, or in a flat figure those along z.
  Probe probe(const Placed& placed, bool is_flat, Chance& chance) const;
  /// The highest z at which the z axis meets it.
  virtual std::optional<float> meet(const Placed& placed) const = 0;

  /// The `short_texel` of one of its points, or 0 if it has no texture.
  virtual std::uint16_t texel_at(const Placed& /*placed*/, const kernels::Triple<float>& /*point*/,
                                 Chance& /*chance*/) const {
    return 0;
  }

  virtual void add_to(Primitives& primitives, const kernels::Instance3<double>& instance,
                      const kernels::Radii& radii, const GraphSkins& skins, kernels::Look shade,
                      std::int64_t layer) const = 0;

  const bool has_width;  ///< Whether it takes the turtle's.

 protected:
  /// It is the hull of the origin and of `corners`, none of whose coordinates is negative.
  Shape(bool takes_width, std::vector<kernels::Vector3> corners);

  /// In proportion to what it covers, seen from that direction or else from its best side.
  virtual float cover(const Placed& placed,
                      const std::optional<kernels::Triple<float>>& toward_eye) const = 0;
  /// A point of its front that is drawn evenly from its picture.
  virtual kernels::Triple<float> point_on(const Placed& placed,
                                          const kernels::Triple<float>& toward_eye,
                                          Chance& chance) const = 0;

 private:
  std::vector<kernels::Vector3> corners_;
  kernels::Vector3 high_{0, 0, 0};
};

}  // namespace lsys
