// Cast rays: in, the graph of a solid figure and the nodes that a view starts at; out, the nearest
// hit at each sample. A packet of rays goes down the graph together. It maps all the parts of a
// node into its own frame at once, visits them nearest first, skips those that no ray gets to, and
// stops at a tube, a triangle, or a node about the size of a pixel.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/base/atomics.hpp"
#include "kernels/draw/overlap_filter.hpp"
#include "kernels/draw/ray_packet.hpp"
#include "kernels/draw/ray_scene.hpp"

namespace lsys::kernels {

/// A node on a packet's stack.
struct alignas(32) OpenNode {
  // By part.
  std::array<float, kMostParts> nearest;
  std::array<std::uint32_t, kMostParts> windows;
  std::array<std::uint32_t, kMostParts> cores;  ///< The windows without the slack.
  std::array<float, kMostParts> widest;
  Placed placed;
};

template <class Packet>
class PacketTracer {
 public:
  LSYS_DEVICE PacketTracer(const RayScene& scene, const DepthBuffer& buffer,
                           DeviceSpan<OpenNode> stack, std::int32_t left, std::int32_t top)
      : packet_(buffer, left, top),
        scene_(scene),
        buffer_(buffer),
        stack_(stack),
        center_x_(left + Packet::kSide / 2.0 - buffer.lens.half_width),
        center_y_(top + Packet::kSide / 2.0 - buffer.lens.half_height),
        per_distance_(static_cast<float>(buffer.lens.per_distance)),
        shear_x_(static_cast<float>(center_x_) * per_distance_),
        shear_y_(static_cast<float>(center_y_) * per_distance_) {}

  LSYS_DEVICE void trace(Piece listed) {
    const Window& area = packet_.area();
    const RayStart* loaded = nullptr;
    for (std::uint32_t i = 0; i < listed.length; ++i) {
      const RayStart& start = scene_.starts[scene_.listed[listed.first + i]];
      if (start.left >= area.right || start.right <= area.left || start.top >= area.bottom ||
          start.bottom <= area.top)
        continue;
      if (loaded == nullptr || loaded->base != start.base) {
        if (loaded != nullptr) packet_.store();
        load(start.base);
        loaded = &start;
      }
      const PacketWindow all = Packet::window(-1e3F, -1e3F, 1e3F, 1e3F);
      if (!packet_.reaches(all, packet_.depth_of(start.nearness))) break;
      descend(start);
    }
    if (loaded != nullptr) packet_.store();
    if (work_ > 0) atomic_add(scene_.work[0].amount, work_);
    if (filter_.is_coarse())
      atomic_add(scene_.work[0].coarsened, std::uint64_t{Packet::kSide * Packet::kSide});
  }

 private:
  LSYS_DEVICE void load(double base) {
    const double gain = buffer_.lens.gain(base);
    packet_.load(buffer_.nearness(base * gain), static_cast<float>(gain));
    half_step_ = static_cast<float>(buffer_.radii.half_step * gain);
  }

  /// Slants the frame so that the packet's central ray is its z axis, or undoes that.
  LSYS_DEVICE Triple<float> sheared(const Triple<float>& vector, float sign = 1) const {
    return {vector.x + sign * shear_x_ * vector.z, vector.y + sign * shear_y_ * vector.z, vector.z};
  }

  /// 1 over the gain.
  LSYS_DEVICE float spread(float z) const {
    const float spread = 1 - z * per_distance_;
    return spread > 1e-3F ? spread : 1e-3F;
  }

  LSYS_DEVICE Triple<float> project(const Triple<float>& point) const {
    return point * (1 / spread(point.z));
  }

  LSYS_DEVICE void descend(const RayStart& start) {
    Placed root = start.node;
    const auto [heading, left, up, position] = root.frame;
    root.frame = {sheared(heading), sheared(left), sheared(up),
                  sheared({static_cast<float>(start.x - center_x_),
                           static_cast<float>(start.y - center_y_), position.z})};
    std::size_t height = 0;
    for (open(root, stack_[height++]); height > 0;) {
      OpenNode& node = stack_[height - 1];
      if (node.placed.waiting == 0) {
        --height;
        continue;
      }
      const unsigned next = take_nearest(node);
      if (!packet_.reaches({node.cores[next]}, node.nearest[next] - 2 * slack_)) continue;
      const PacketWindow window{node.windows[next]};
      work_ += (window.right() - window.left()) * (window.bottom() - window.top()) / 8;
      const Placed& parent = node.placed;
      const PartBatch& batch = scene_.batches[parent.parts.first + next / kPartLanes];
      const RayPart& part = batch.parts[next % kPartLanes];
      const Axes<float> frame = parent.frame.then(batch.frame(next % kPartLanes));
      const float half_length = frame.heading.length();
      if (part.kind == PartKind::node && half_length > finest_ * spread(frame.position.z) &&
          half_length > node.widest[next] / 8) {
        if (!filter_.admits(frame, half_length, part.parts.first)) continue;
        const float radius = part.width < 0 ? parent.radius * -part.width : part.width * half_step_;
        open({frame, parent.lineage.then(part.lineage), part.parts, radius}, stack_[height++]);
        continue;
      }
      const Look shade = scene_.shading.of(parent.lineage.then(part.typical));
      if (part.kind == PartKind::triangle) {
        draw_triangle(frame, shade, window);
      } else {
        draw_tube(frame, half_length, part.girth, node.widest[next], shade, window);
      }
    }
  }

  LSYS_DEVICE static unsigned take_nearest(OpenNode& node) {
    unsigned next = lowest_bit(node.placed.waiting);
    float nearest = node.nearest[next];
    for_each_lane<kMostParts>(node.placed.waiting ^ 1U << next, [&](std::size_t part) {
      const bool is_nearer = node.nearest[part] > nearest;
      next = is_nearer ? static_cast<unsigned>(part) : next;
      nearest = is_nearer ? node.nearest[part] : nearest;
    });
    node.placed.waiting ^= 1U << next;
    return next;
  }

  LSYS_DEVICE void open(const Placed& placed, OpenNode& node) {
    work_ += Packet::kSide;
    if (filter_.is_pressed()) {  // This hardly shows, and mostly suffices.
      finest_ = 1.6F * scene_.finest;
      slack_ = std::max(1.6F * scene_.slack, 1.0F);
    }
    LaneSet met = 0;
    for (std::uint32_t first = 0; first < placed.parts.length; first += kPartLanes)
      met |= measure(placed, scene_.batches[placed.parts.first + first / kPartLanes], first, node);
    node.placed = placed;
    node.placed.waiting = met & ((1U << placed.parts.length) - 1);
  }

  /// Notes where each part of a batch lies, and returns those whose boxes the packet meets.
  LSYS_DEVICE LaneSet measure(const Placed& parent, const PartBatch& batch, std::uint32_t first,
                              OpenNode& node) const {
    const auto most = [](float a, float b) { return a > b ? a : b; };
    const Axes<float> frame = parent.frame;
    const float least_radius = buffer_.radii.least;
    float* const nearest = &node.nearest[first];
    float* const widest = &node.widest[first];
    std::uint32_t* const windows = &node.windows[first];
    std::uint32_t* const cores = &node.cores[first];
    LaneSet met = 0;
    LSYS_INDEPENDENT
    LSYS_SIMD_LOOP
    for (unsigned lane = 0; lane < kPartLanes; ++lane) {
      const Axes<float> box = frame.then(batch.frame(lane));
      const Triple<float> a = box.heading, b = box.left, c = box.up, at = box.position;
      const float radius =
          most(most(batch.half_steps[lane] * half_step_, batch.parent_radii[lane] * parent.radius),
               batch.least_radii[lane] * least_radius * spread(at.z));
      const float half_x = std::abs(a.x) + std::abs(b.x) + std::abs(c.x) + radius;
      const float half_y = std::abs(a.y) + std::abs(b.y) + std::abs(c.y) + radius;
      const float half_z = std::abs(a.z) + std::abs(b.z) + std::abs(c.z) + radius;
      const float far_spread = spread(at.z - half_z);
      const float far_gain = 1 / far_spread;
      const float near_gain = 1 / spread(at.z + half_z);
      const auto high = [&](float edge) { return most(edge * near_gain, edge * far_gain); };
      const float left = -high(half_x - at.x), right = high(at.x + half_x);
      const float top = -high(half_y - at.y), bottom = high(at.y + half_y);
      const PacketWindow window = Packet::window(left, top, right, bottom);
      // The box's outline is a hexagon, and the packet may lie beyond any pair of its sides.
      const auto cross = [](const Triple<float>& u, const Triple<float>& v) {
        return std::abs(u.x * v.y - u.y * v.x);
      };
      const float reach_x = (Packet::kSide - 1) / 2.0F * far_spread + radius;
      const float reach_y = (Packet::kSide - 1) / 2.0F * far_spread + radius;
      const auto is_between = [&](const Triple<float>& side, float apart) {
        return cross(at, side) <= apart + reach_x * std::abs(side.y) + reach_y * std::abs(side.x);
      };
      const float ab = cross(a, b), bc = cross(b, c), ca = cross(c, a);
      const bool meets = window.has_samples() & is_between(a, ab + ca) & is_between(b, ab + bc) &
                         is_between(c, bc + ca);
      nearest[lane] = (at.z + half_z) * near_gain;
      widest[lane] = radius;
      windows[lane] = window.bits;
      cores[lane] = Packet::core(left, top, right, bottom, slack_).bits;
      met |= LaneSet{meets} << lane;
    }
    return met << first;
  }

  LSYS_DEVICE void draw_tube(const Axes<float>& frame, float half_length, float girth, float widest,
                             Look shade, PacketWindow window) {
    const float radius = widest + girth * half_length;
    const Triple<float> half = frame.heading * (1 - girth);
    const Triple<float> from = frame.position - half;
    const Triple<float> to = frame.position + half;
    const float gain = 1 / spread(from.z);
    if (SpeckShape::suits(radius * gain, 2 * (1 - girth) * half_length * gain))
      return packet_.draw(SpeckShape(half * (2 * gain), radius * gain, shade), from * gain, window);
    const float end_gain = 1 / spread(to.z);
    packet_.draw(TubeShape<float>(to * end_gain - from * gain, radius * gain, radius * end_gain,
                                  gain, shade, buffer_.normal_mask),
                 from * gain, window);
  }

  LSYS_DEVICE void draw_triangle(const Axes<float>& frame, Look shade, PacketWindow window) {
    const Triple<float> diagonal = frame.heading - frame.left;
    const std::array corners{project(frame.position - frame.heading - frame.left),
                             project(frame.position + diagonal),
                             project(frame.position - diagonal)};
    const Triple<float> normal = sheared(frame.heading, -1).cross(sheared(frame.left, -1));
    packet_.draw(TriangleShape(corners, normal, std::abs(diagonal.x) + std::abs(diagonal.y), shade,
                               buffer_.normal_mask),
                 {0, 0, 0}, window);
  }

  Packet packet_;
  const RayScene& scene_;
  const DepthBuffer& buffer_;
  DeviceSpan<OpenNode> stack_;
  double center_x_, center_y_;
  float per_distance_, shear_x_, shear_y_;
  float half_step_ = 0;
  float finest_ = scene_.finest;
  float slack_ = scene_.slack;
  OverlapFilter<448 + 4 * Packet::kSide * Packet::kSide> filter_;
  std::uint64_t work_ = 0;
};

/// A work item is a packet, and has a stack of its own.
template <class Packet>
struct CastRays {
  RayScene scene;
  DepthBuffer buffer;
  DeviceSpan<OpenNode> stacks;
  std::size_t first_item;

  LSYS_DEVICE void operator()(std::size_t item) const {
    constexpr std::int32_t kSide = Packet::kSide;
    constexpr std::int32_t kAcross = kCellSide / kSide;
    const auto cell = static_cast<std::int32_t>((first_item + item) / (kAcross * kAcross));
    const auto within = static_cast<std::int32_t>((first_item + item) % (kAcross * kAcross));
    const Piece listed = scene.cells[cell];
    if (listed.length == 0) return;
    const std::int32_t columns = cells_across(buffer.width);
    const std::int32_t left = cell % columns * kCellSide + within % kAcross * kSide;
    const std::int32_t top =
        buffer.first_row + cell / columns * kCellSide + within / kAcross * kSide;
    if (left >= buffer.width || top >= buffer.end_row) return;
    PacketTracer<Packet>(scene, buffer, stacks.slice(item * scene.height, scene.height), left, top)
        .trace(listed);
  }
};

template <class Backend>
void cast_rays(Backend& backend, const RayScene& scene, const DepthBuffer& buffer) {
  // A larger packet shares more of the way down, and a smaller one leaves a GPU more threads.
  using Packet = std::conditional_t<Backend::kIsCpu, RayPacket<64, 8>, RayPacket<4, 1>>;
  constexpr std::int32_t kSide = Packet::kSide;
  // A launch is short enough for a display's watchdog, and for the viewer to cancel.
  constexpr std::size_t kMostItems = Backend::kIsCpu ? 512 : 1 << 16;
  const std::size_t fitting = backend.memory().budget() / 8 / (scene.height * sizeof(OpenNode));
  const Tiling launches{scene.cells.size() * (kCellSide / kSide) * (kCellSide / kSide),
                        std::clamp<std::size_t>(fitting, 1, kMostItems)};
  Buffer<OpenNode> stacks(backend.memory(), Location::sparse);
  stacks.resize(std::min(launches.count, launches.size) * scene.height);
  for (std::size_t launch = 0; launch < launches.tiles(); ++launch) {
    const auto [begin, end] = launches[launch];
    backend.for_each(end - begin, 64 * kSide * kSide,
                     CastRays<Packet>{scene, buffer, stacks.span(), begin});
  }
}

/// A work item is one row of a cell.
struct FindFarthest {
  DepthBuffer buffer;
  DeviceSpan<std::uint64_t> distances;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const std::size_t columns = cells_across(buffer.width);
    const std::size_t row = item / columns;
    const Interval range =
        Tiling{static_cast<std::size_t>(buffer.width), kCellSide}[item % columns];
    Sample farthest = ~Sample{0};
    for (std::size_t column = range.begin; column < range.end; ++column)
      farthest = std::min(farthest, buffer.at(column, buffer.first_row + row));
    atomic_max(distances[row / kCellSide * columns + item % columns],
               static_cast<std::uint64_t>(kNearest - nearness_of(farthest)));
  }
};

/// Raises each cell's entry to how far its farthest sample lies behind kNearest.
template <class Backend>
void find_farthest(Backend& backend, const DepthBuffer& buffer,
                   DeviceSpan<std::uint64_t> distances) {
  const std::size_t rows = buffer.end_row - buffer.first_row;
  backend.for_each(rows * cells_across(buffer.width), kCellSide, FindFarthest{buffer, distances});
}

}  // namespace lsys::kernels
