#include "scene/solid/crowd.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "scene/descent.hpp"
#include "scene/shape.hpp"

namespace lsys {
namespace {

using kernels::Box;
using kernels::Vector3;

// Copies of one node that lie within this many samples of each other cover the same points.
constexpr double kCoinciding = 1.0 / 64;

/// The area that an instance covers, averaged over directions.
double area_of(const Seen& seen, const SceneTables& tables) {
  const double scale = scale_of(seen.instance);
  return scale * scale * (seen.is_node() ? tables.nodes[seen.instance.node].area : 1);
}

/// Whether it counts for so many that they would cover its place many times over.
bool is_opaque(const Seen& seen, const SceneTables& tables) {
  constexpr float kLayers = 256;
  return seen.is_node() && seen.instance.weight * tables.nodes[seen.instance.node].area > kLayers;
}

/// The hash of an instance's cell. It is never 0, and is the same for instances that may be merged.
std::uint64_t cell_of(const Seen& seen, const SceneTables& tables, double cell) {
  const kernels::Instance3<double>& instance = seen.instance;
  // Nodes of one size may stand in for each other, whatever they hold.
  CellKey key(cell > 0 && seen.is_node()
                  ? ~std::uint64_t{0} - std::ilogb(scale_of(instance) + 1e-9)
                  : std::uint64_t{instance.node} << 32 |
                        std::bit_cast<std::uint32_t>(instance.width) >> (cell > 0 ? 23 : 0));
  // Near and far cells are about as large on the picture.
  const int octave = std::ilogb(seen.gain * std::numbers::sqrt2);
  const double gain = std::scalbn(1.0, octave);
  if (octave != 0) key.add(octave);
  const auto add = [&, per_cell = gain / std::max(cell, kCoinciding)](const Vector3& vector) {
    for (const double part : {vector.x, vector.y, vector.z}) key.add(part * per_cell);
  };
  const Vector3 middle = middle_of(seen, tables);
  if (cell > 0 &&
      is_opaque(seen, tables)) {  // Only the front of these shows, so their cells are deep.
    constexpr double kDeepCell = 32;
    add({middle.x, middle.y, middle.z / kDeepCell});
  } else {
    add(middle);
    add(instance.frame.heading * (seen.is_node() ? 0.5 : 1));
    add(instance.frame.left * (seen.is_node() || !Shape::of(instance.node).has_width ? 0.25 : 0));
  }
  return key.value();
}

/// Leaves `kept` to stand for itself and for one that is earlier in the word.
void absorb(Seen& kept, const Seen& earlier, const SceneTables& tables) {
  const double own = area_of(earlier, tables) * earlier.instance.weight;
  const double both = own + area_of(kept, tables) * kept.instance.weight;
  // Unless one hides the other, each survives by what it covers, so the mix of colours stays.
  const bool earlier_wins =
      is_opaque(kept, tables)
          ? !tables.is_flat && middle_of(earlier, tables).z > middle_of(kept, tables).z
          : kernels::share_of_bits(kernels::scrambled(~earlier.instance.seed)) * both < own;
  if (earlier_wins) kept = earlier;
  kept.instance.weight =
      static_cast<float>(std::min(both / (area_of(kept, tables) + 1e-300), 1e12));
}

}  // namespace

double scale_of(const kernels::Instance3<double>& instance) {
  const Vector3& heading = instance.frame.heading;
  const double length = heading.length();
  return length < 1e150 ? length : std::hypot(heading.x, heading.y, heading.z);
}

Vector3 middle_of(const Seen& seen, const SceneTables& tables) {
  return seen.instance.frame.point(
      seen.is_node() ? tables.stand_ins[seen.instance.node].center.as<double>() : Vector3{0, 0, 0});
}

std::optional<Seen> Seen::of(const kernels::Instance3<double>& instance, const SceneTables& tables,
                             const kernels::GBuffer& buffer) {
  const kernels::Lens& lens = buffer.lens;
  // A box, as its centre and its half sides, and the width around it.
  auto [a, b, c, at] = instance.frame;
  double widest = 0;
  double radius = HUGE_VAL;
  if (instance.is_node()) {
    const kernels::SceneNode& node = tables.nodes[instance.node];
    constexpr double kRounding = 1e-6;  // Of the floats.
    a = a * node.half.x;
    b = b * node.half.y;
    c = c * node.half.z;
    widest = (node.widest + kRounding) * scale_of(instance);
    radius = (1 + kRounding) * scale_of(instance);
  } else {
    const Shape& shape = Shape::of(instance.node);
    at = instance.frame.point(shape.center());
    a = a * shape.half().x;
    b = b * shape.half().y;
    c = c * shape.half().z;
    widest = buffer.radii.of(shape.has_width ? std::max(instance.width, instance.end_width()) : 0) +
             kernels::Detail::kFinest;
  }
  const auto reach = [&](double x, double y, double z) {
    return std::min(std::abs(x) + std::abs(y) + std::abs(z) + widest, radius);
  };
  const Vector3 half{reach(a.x, b.x, c.x), reach(a.y, b.y, c.y), reach(a.z, b.z, c.z)};
  const Box bounds = lens.bounds(at, half).padded(kernels::kSpill);
  const Box band{0, 1.0 * buffer.first_row, buffer.width - 1.0, buffer.end_row - 1.0};
  if (!bounds.meets(buffer.box())) return std::nullopt;

  // The passes clip no node, and take the perspective within one to be mild.
  constexpr double kWidestAngle = 0.125;
  constexpr double kLargestAtACut = 16;  // In samples.
  const double gain = lens.gain(at.z);
  const double size = instance.is_node() ? scale_of(instance) * tables.nodes[instance.node].axial *
                                               lens.gain(at.z + half.z)
                                         : 0;
  const bool is_too_near = size * lens.perspective.per_distance > kWidestAngle ||
                           (at.z + half.z > lens.cut && size > kLargestAtACut);
  if (instance.is_node() && !is_too_near && at.z > lens.nearest()) return std::nullopt;

  // The box's outline is a hexagon, and the picture may lie beyond any pair of its sides.
  const double view = std::hypot(lens.half_width, lens.half_height) + kernels::GBuffer::kAlignment;
  const double margin =
      view / lens.gain(at.z - half.z) +
      widest * (1 + std::abs(lens.perspective.shear_x) + std::abs(lens.perspective.shear_y));
  const auto sheared = [&](const Vector3& vector) {
    return Vector3{vector.x + lens.perspective.shear_x * vector.z,
                   vector.y + lens.perspective.shear_y * vector.z, 0};
  };
  for (const Vector3& side : {sheared(a), sheared(b), sheared(c)}) {
    const auto across = [&](const Vector3& vector) {
      return std::abs(sheared(vector).cross(side).z);
    };
    if (half.x + half.y > view &&
        across(at) > across(a) + across(b) + across(c) + margin * side.length())
      return std::nullopt;
  }
  const auto x = [&](double value) {
    return std::clamp(std::floor(value), band.min_x, band.max_x);
  };
  const auto y = [&](double value) {
    return std::clamp(std::floor(value), band.min_y, band.max_y);
  };
  return Seen{instance,
              {x(bounds.min_x), y(bounds.min_y), x(bounds.max_x), y(bounds.max_y)},
              buffer.is_flat() ? buffer.nearest() : buffer.nearness(lens.project(at + half).z) + 1,
              scale_of(instance) * gain,
              gain,
              is_too_near};
}

std::size_t count_nodes(const Crowd& crowd) { return std::ranges::count_if(crowd, &Seen::is_node); }

double mean_radius(const Crowd& crowd) {
  double sum = 0;
  for (const Seen& seen : crowd) sum += seen.is_node() ? scale_of(seen.instance) : 0;
  return sum / static_cast<double>(std::max<std::size_t>(count_nodes(crowd), 1));
}

double depth_of(const Crowd& crowd) {
  double near = -HUGE_VAL;
  double far = HUGE_VAL;
  for (const Seen& seen : crowd) {
    if (!seen.is_node()) continue;
    near = std::max(near, seen.instance.frame.position.z);
    far = std::min(far, seen.instance.frame.position.z);
  }
  return near - far;
}

void merge_by_cells(Crowd& crowd, const SceneTables& tables, bool of_nodes, double cell) {
  const auto key_of = [&](const Seen& seen) {
    return seen.is_node() == of_nodes && !(seen.is_outermost && cell > 0)
               ? cell_of(seen, tables, cell)
               : 0;
  };
  // The later one is on top, so it keeps its place in the order.
  std::ranges::reverse(crowd);
  merge_by_key(crowd, key_of, [&](Seen& kept, const Seen& earlier) {
    if (cell > 0) {
      absorb(kept, earlier, tables);
    } else {  // A copy adds nothing to the area.
      kept.instance.weight = std::max(kept.instance.weight, earlier.instance.weight);
    }
    return true;
  });
  std::ranges::reverse(crowd);
}

}  // namespace lsys
