// Walk a scene: in, a scene graph and the nodes that a view starts at; out, the samples that they
// cover. A work item owns a tile of samples, and goes down the graph nearest first, with the
// turtle's real pose. It skips what its samples hide, and stops at a tube, a triangle, or a node so
// small that its stand-in can take its place.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/draw/solid/hi_z.hpp"
#include "kernels/draw/solid/splat.hpp"

namespace lsys::kernels {

/// An instance that waits on a tile's stack.
struct alignas(16) Waiting {
  Instance3<float> instance;
  Window window;
  Sample ceiling;
  float scale;  ///< The length of its axes.
  float spare = 0;
};

template <std::int32_t kSide, std::int32_t kLanes>
class TileWalker {
 public:
  LSYS_DEVICE TileWalker(const SceneWalk& scene, const GBuffer& buffer, Window tile,
                         DeviceSpan<Waiting> stack)
      : scene_(scene), buffer_(buffer), tile_(tile), writer_(buffer, tile), stack_(stack) {}

  LSYS_DEVICE void walk(Piece listed) {
    for (std::uint32_t i = 0; i < listed.length; ++i) {
      const Start& start = scene_.starts[scene_.listed[listed.first + i]];
      if (start.window.left >= tile_.right || start.window.right <= tile_.left ||
          start.window.top >= tile_.bottom || start.window.bottom <= tile_.top)
        continue;
      lens_ = start.lens;
      askew_ = std::sqrt(1 + lens_.shear_x * lens_.shear_x + lens_.shear_y * lens_.shear_y);
      origin_ = {static_cast<float>(start.x - tile_.left), static_cast<float>(start.y - tile_.top),
                 start.nearness};
      push(start.instance);
      while (height_ > 0) take_next();
    }
    if (work_ > 0) atomic_add(scene_.work[0], work_);
  }

 private:
  /// The nearness of what lies at a projected z, or in a flat figure at a share of the start's
  /// layers.
  LSYS_DEVICE std::int64_t nearness(float z, float layer) const {
    const float rise =
        buffer_.is_flat() ? layer * kLayersOfAStart : z * buffer_.nearness_per_sample;
    return origin_.nearness + static_cast<std::int32_t>(held_between(rise, -2e9F, 2e9F));
  }

  LSYS_DEVICE Anchor<float> anchor_at(const Triple<float>& projected,
                                      const Instance3<float>& instance) const {
    const std::int64_t own = nearness(projected.z, instance.layers.first);
    return {origin_.x + projected.x, origin_.y + projected.y, own,
            buffer_.is_flat() ? own : instance.seed};
  }

  /// Puts an instance on the stack, unless it misses the tile.
  LSYS_DEVICE void push(const Instance3<float>& instance) {
    const SceneNode& node = scene_.nodes[instance.node];
    const auto& [a, b, c, at] = instance.frame;
    const float scale = a.length();
    const auto reach = [&](float along_a, float along_b, float along_c) {
      return std::min(std::abs(along_a) * node.half.x + std::abs(along_b) * node.half.y +
                          std::abs(along_c) * node.half.z + node.widest * scale,
                      node.radius * scale);
    };
    const float half_z = reach(a.z, b.z, c.z);
    const Triple<float> center = lens_.show(at);
    const float gain = lens_.gain(at.z + half_z);
    const auto half = [&](float straight, float shear, float offset) {
      return (straight + (std::abs(shear) + std::abs(offset) * lens_.per_distance) * half_z) * gain;
    };
    const float half_x = half(reach(a.x, b.x, c.x), lens_.shear_x, center.x);
    const float half_y = half(reach(a.y, b.y, c.y), lens_.shear_y, center.y);
    const float x = origin_.x + center.x;
    const float y = origin_.y + center.y;
    const Window whole = writer_.whole();
    const auto right = static_cast<float>(whole.right);
    const auto bottom = static_cast<float>(whole.bottom);
    const float spill = std::min(1 + scale / 4, float{kSpill});
    if (!((x + half_x > -spill) & (x - half_x < right + spill) & (y + half_y > -spill) &
          (y - half_y < bottom + spill)))
      return;
    Waiting& waiting = stack_[height_];
    waiting.instance = instance;
    waiting.scale = scale;
    const auto index = [](float edge, float count) {
      return static_cast<std::int32_t>(held_between(edge, 0.0F, count - 1));
    };
    waiting.window = {index(x - half_x, right), index(y - half_y, bottom),
                      index(x + half_x, right) + 1, index(y + half_y, bottom) + 1};
    waiting.ceiling = buffer_.ceiling(nearness((at.z + half_z) * gain * lens_.depth_gain,
                                               instance.layers.first + instance.layers.share));
    height_ += scene_.detail.admit(waiting.instance, node, scale * lens_.gain(at.z)) ? 1 : 0;
  }

  LSYS_DEVICE void take_next() {
    const Waiting& next = stack_[--height_];
    if (hi_z_.hides(next.window, next.ceiling)) return;
    const Instance3<float> instance = next.instance;
    const SceneNode& node = scene_.nodes[instance.node];
    const float scale = next.scale;
    const float seen_scale = scale * lens_.gain(instance.frame.position.z);
    if (scene_.detail.is_small(node, seen_scale, instance.weight, instance.is_packed != 0))
      return draw_splat(instance, scale);
    if (scene_.detail.is_ball(node, seen_scale)) return draw_ball(instance, node, scale);

    ++work_;
    const std::size_t first = height_;
    for_each_child(instance, scene_.parts.address(), node.parts, scene_.steering,
                   [&](const Instance3<float>& child) {
                     if (child.is_node()) return push(child);
                     draw_primitive(child, scale);
                   });
    // The nearest goes on top. The others matter less, and in a flat figure are in order already.
    std::size_t nearest = first;
    for (std::size_t i = first + 1; i < height_; ++i)
      nearest = stack_[i].ceiling >= stack_[nearest].ceiling ? i : nearest;
    if (nearest + 1 >= height_) return;
    const Waiting displaced = stack_[height_ - 1];
    stack_[height_ - 1] = stack_[nearest];
    stack_[nearest] = displaced;
  }

  LSYS_DEVICE void draw_primitive(const Instance3<float>& instance, float parent_scale) {
    const auto& [a, b, c, at] = instance.frame;
    const float gain = lens_.depth_gain * lens_.gain(at.z);
    const bool is_tube = instance.node == kTube;
    if (!is_tube && instance.breadth * parent_scale >= 2 * least_radius_ * lens_.depth_gain)
      return draw_triangle(instance);
    const auto [from, to] = is_tube ? std::array{at, at + a} : spine_of(at, at + a, at + b);
    const float width = is_tube ? instance.width : 0;
    const auto radius = [&](float z) {
      const float end_gain = lens_.per_distance == 0 ? gain : lens_.depth_gain * lens_.gain(z);
      return width < 0 ? std::max(-width * pen_, least_pen_) * end_gain
                       : std::max(width * half_step_ * end_gain, least_radius_);
    };
    const bool is_reversed = to.z > from.z;
    const Triple<float> start = is_reversed ? to : from;
    const Triple<float> end = is_reversed ? from : to;
    draw_tube(start, end, radius(start.z), radius(end.z), instance,
              scene_.shading.of(instance.lineage));
  }

  /// `from` is the nearer end.
  LSYS_DEVICE void draw_tube(const Triple<float>& from, const Triple<float>& to, float radius,
                             float end_radius, const Instance3<float>& instance, Look shade) {
    const Triple<float> start = lens_.show(from);
    const Triple<float> span = lens_.show(to) - start;
    const float length = std::abs(span.x) + std::abs(span.y);
    if (lens_.per_distance > 0) {
      const float stretch = lens_.stretch(span.x, -span.y, radius);
      radius *= stretch;
      end_radius *= stretch;
    }
    float weight = instance.weight;
    if (!scene_.detail.survives(radius * (2 * length + 3 * radius), length / 2, instance.seed,
                                weight))
      return;
    if (weight > 1)
      end_radius = radius = Detail::widened(radius, std::sqrt(span.x * span.x + span.y * span.y),
                                            weight, most_widened_);
    const Anchor<float> anchor = anchor_at(start, instance);
    const float gain = lens_.depth_gain * lens_.gain(from.z);
    const Window window = writer_.around(
        anchor.x + std::min(span.x, 0.0F) - radius, anchor.y + std::min(span.y, 0.0F) - radius,
        anchor.x + std::max(span.x, 0.0F) + radius, anchor.y + std::max(span.y, 0.0F) + radius);
    if (!shows(window, start.z + radius * gain, instance.layers)) return;
    FirstPainter<false> whole;
    const TubeShape<float> tube(span, radius, end_radius, gain, shade);
    writer_.fill(tube, anchor, span, radius, whole);
  }

  /// Whether a primitive may show. If it may and is large, its samples are added to the work.
  LSYS_DEVICE bool shows(Window window, float top, const Layers& layers) {
    if (window.is_empty() || hi_z_.hides(window, buffer_.ceiling(nearness(top, layers.first))))
      return false;
    const std::int32_t columns = window.right - window.left;
    const std::int32_t rows = window.bottom - window.top;
    // Measured: so many samples take as long to fill as a node takes to open.
    work_ += (columns + rows) / 12 + columns * rows / 256;
    return true;
  }

  LSYS_DEVICE void draw_triangle(const Instance3<float>& instance) {
    auto [a, b, c, at] = instance.frame;
    const Triple<float> normal = a.cross(b);
    if (instance.weight > 1) {  // It keeps the area of all that it stands for, up to a limit.
      const float growth = held_between(4 * most_widened_ / std::sqrt(normal.length()), 1.0F,
                                        std::sqrt(instance.weight));
      at = at - (a + b) * ((growth - 1) / 3);
      a = a * growth;
      b = b * growth;
    }
    const Triple<float> first = lens_.show(at);
    const Triple<float> second = lens_.show(at + a) - first;
    const Triple<float> third = lens_.show(at + b) - first;
    const Anchor<float> anchor = anchor_at(first, instance);
    const Window window = writer_.around(anchor.x + std::min({0.0F, second.x, third.x}),
                                         anchor.y + std::min({0.0F, second.y, third.y}),
                                         anchor.x + std::max({0.0F, second.x, third.x}),
                                         anchor.y + std::max({0.0F, second.y, third.y}));
    if (!shows(window, first.z + std::max({0.0F, second.z, third.z}), instance.layers)) return;
    // Each level of the walk has rounded the corners.
    const float slack = 1e-4F + 1e-6F * (std::abs(first.x) + std::abs(first.y) + a.length());
    writer_.fill(TriangleShape({{{0, 0, 0}, second, third}}, normal, slack,
                               scene_.shading.of(instance.lineage)),
                 anchor, window);
  }

  LSYS_DEVICE void draw_ball(const Instance3<float>& instance, const SceneNode& node, float scale) {
    const Triple<float>& at = instance.frame.position;
    const float radius = (node.widest + node.axial / 2) * scale * lens_.gain(at.z);
    draw_tube(at, at, radius, radius, instance,
              shade_of(scene_.stand_ins[instance.node], instance.seed % StandIn::kLooks,
                       instance.lineage, scene_.shading));
  }

  LSYS_DEVICE void draw_splat(const Instance3<float>& instance, float scale) {
    constexpr float kBlur = 0.05F;  // No ellipse slips between all the points.
    const StandIn& stand_in = scene_.stand_ins[instance.node];
    const Axes<float>& frame = instance.frame;
    Splat splat =
        Splat::of(stand_in, frame, scale, instance.weight, instance.is_packed != 0, kBlur);
    const float gain = lens_.gain(splat.center.z);
    splat.resize(gain * gain * askew_);
    const std::uint32_t seed = scrambled(instance.seed);
    const bool is_faint = splat.opacity < SpeckSpiral::kMostOpacity;
    if (!is_faint) splat.center.z = splat.depth_at(2 * share_of_bits(seed) - 1);
    const Anchor<float> anchor = anchor_at(lens_.show(splat.center), instance);

    SplatShape shape;  // With y down.
    const Look normal = mean_normal_of(stand_in, frame);
    const std::uint32_t group = seed % StandIn::kLooks / SplatShape::kLooks * SplatShape::kLooks;
    LSYS_SIMD_LOOP
    for (std::size_t i = 0; i < SplatShape::kLooks; ++i) {
      shape.looks[i] = shape.looks[i + SplatShape::kLooks] =
          normal | shade_of(stand_in, group + i, instance.lineage, scene_.shading);
    }
    if (is_faint) {
      SpeckSpiral spiral(splat, seed);
      Specks specks;
      for (std::int32_t round = 0; round < spiral.rounds(); ++round) {
        spiral.make(round, specks);
        writer_.fill(specks, anchor, gain * gain * lens_.depth_gain,
                     &shape.looks[(seed + round) % SplatShape::kLooks]);
      }
      return;
    }
    const float half_x = std::sqrt(splat.xx);
    const float half_y = std::sqrt(splat.yy);
    const float per_area = 1 / (splat.xx * splat.yy - splat.xy * splat.xy);
    if (!(per_area > 0 && per_area < 1e30F)) return;
    shape.xx = splat.yy * per_area;
    shape.xy = 2 * splat.xy * per_area;
    shape.yy = splat.xx * per_area;
    shape.opacity = splat.opacity;
    shape.seed = seed;
    writer_.fill(
        shape, anchor,
        writer_.around(anchor.x - half_x, anchor.y - half_y, anchor.x + half_x, anchor.y + half_y));
  }

  const SceneWalk& scene_;
  const GBuffer& buffer_;
  Window tile_;
  SampleWriter<kLanes, false> writer_;
  HiZ<kSide, kLanes> hi_z_{writer_};
  DeviceSpan<Waiting> stack_;
  std::size_t height_ = 0;
  std::uint64_t work_ = 0;

  // As in Radii.
  float half_step_ = static_cast<float>(buffer_.radii.half_step);
  float pen_ = static_cast<float>(buffer_.radii.pen);
  float least_pen_ = static_cast<float>(buffer_.radii.least_pen);
  float least_radius_ = static_cast<float>(buffer_.radii.least);
  float most_widened_ = static_cast<float>(buffer_.radii.most_widened);

  // These belong to the Start that is being walked.
  LocalLens lens_{};
  float askew_ = 1;  // How much larger areas show off the axis of the eye.
  Anchor<float> origin_{};
};

/// A work item is a tile, and has a stack of its own.
template <std::int32_t kSide, std::int32_t kLanes>
struct WalkTiles {
  static constexpr std::int32_t kAcross = kBinSide / kSide;

  SceneWalk scene;
  GBuffer buffer;
  DeviceSpan<Waiting> stacks;
  std::size_t stack_size;
  std::size_t first_item;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const auto bin = static_cast<std::int32_t>((first_item + item) / (kAcross * kAcross));
    const auto within = static_cast<std::int32_t>((first_item + item) % (kAcross * kAcross));
    const Piece listed = scene.bins[bin];
    const std::int32_t columns = bins_across(buffer.width);
    const std::int32_t left = bin % columns * kBinSide + within % kAcross * kSide;
    const std::int32_t top = buffer.first_row + bin / columns * kBinSide + within / kAcross * kSide;
    if (listed.length == 0 || left >= buffer.width || top >= buffer.end_row) return;
    const Window tile{left, top, std::min(left + kSide, buffer.width),
                      std::min(top + kSide, buffer.end_row)};
    const WalkTiles local = *this;  // Else each store could alias the members.
    TileWalker<kSide, kLanes>(local.scene, local.buffer, tile,
                              stacks.slice(item * stack_size, stack_size))
        .walk(listed);
  }
};

template <class Backend>
void walk_scene(Backend& backend, const SceneWalk& scene, const GBuffer& buffer) {
  // A larger tile shares more of the way down, and a smaller one leaves a GPU more threads.
  constexpr std::int32_t kSide = Backend::kIsCpu ? kBinSide : 4;
  using Work = WalkTiles<kSide, kSampleLanes<Backend>>;
  // A launch is short enough for a display's watchdog, and for the viewer to cancel.
  constexpr std::size_t kMostItems = Backend::kIsCpu ? 256 : 1 << 16;
  const std::size_t stack_size = scene.most_waiting + 1;
  const std::size_t fitting = backend.memory().limit() / 8 / (stack_size * sizeof(Waiting));
  const Tiling launches{scene.bins.size() * Work::kAcross * Work::kAcross,
                        std::clamp<std::size_t>(fitting, 1, kMostItems)};
  Buffer<Waiting> stacks(backend.memory(), Location::sparse);
  stacks.resize(std::min(launches.count, launches.size) * stack_size);
  for (std::size_t launch = 0; launch < launches.tiles(); ++launch) {
    const auto [begin, end] = launches[launch];
    backend.for_each(end - begin, 64 * kSide * kSide,
                     Work{scene, buffer, stacks.span(), stack_size, begin});
  }
}

/// A work item is one row of a bin.
struct FindFloors {
  GBuffer buffer;
  DeviceSpan<Sample> complements;

  LSYS_DEVICE void operator()(std::size_t item) const {
    const std::size_t columns = bins_across(buffer.width);
    const std::size_t row = item / columns;
    const Interval range = Tiling{static_cast<std::size_t>(buffer.width), kBinSide}[item % columns];
    Sample& complement = complements[row / kBinSide * columns + item % columns];
    if (atomic_load(complement) > kSurfaceMask) return;  // It has a gap, so it hides nothing.
    Sample floor = ~Sample{0};
    for (std::size_t column = range.begin; column < range.end; ++column)
      floor = std::min(floor, buffer.at(column, buffer.first_row + row));
    atomic_max(complement, ~floor);
  }
};

/// Raises each bin's entry to the complement of its floor, or of some sample that has a gap.
template <class Backend>
void find_floors(Backend& backend, const GBuffer& buffer, DeviceSpan<Sample> complements) {
  const std::size_t rows = buffer.end_row - buffer.first_row;
  backend.for_each(rows * bins_across(buffer.width), kBinSide, FindFloors{buffer, complements});
}

}  // namespace lsys::kernels
