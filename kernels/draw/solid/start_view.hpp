// What the walk of a scene does with each instance under one Start, on every back end: where it
// shows, whether it is opened, and what shape it is drawn as. The order of work is the caller's.
//
// A Canvas has a `writer()` for its area, the test `hides(window, ceiling)`, a `fill` for each kind
// of shape, and a count of `work`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/draw/solid/sample_writer.hpp"
#include "kernels/draw/solid/splat.hpp"

namespace lsys::kernels {

/// An instance of a node, and where it can show.
struct alignas(16) PlacedNode {
  Instance3<float> instance;
  Window window;
  Sample ceiling;
  float scale;  ///< The length of its axes.
  float spare = 0;
};

template <class Canvas>
class StartView {
 public:
  LSYS_DEVICE StartView(const SceneWalk& scene, const GBuffer& buffer, const Start& start,
                        Canvas& canvas)
      : scene_(scene),
        buffer_(buffer),
        canvas_(canvas),
        lens_(start.lens),
        origin_{static_cast<float>(start.x - canvas.writer().area().left),
                static_cast<float>(start.y - canvas.writer().area().top), start.nearness} {}

  /// Returns false if the node misses the canvas, or the roulette drops it.
  LSYS_DEVICE bool place(const Instance3<float>& instance, PlacedNode& placed) const {
    const SceneNode& node = scene_.nodes[instance.node];
    const auto& [a, b, c, at] = instance.frame;
    const float scale = a.length();
    const float spill = std::min(1 + scale / 4, float{kSpill});
    // A stand-in may be hidden by mistake where it spills, but not once it has won a sample.
    const float margin = buffer_.owners.empty() ? 0 : spill;
    const auto reach = [&](float along_a, float along_b, float along_c) {
      return std::min(std::abs(along_a) * node.half.x + std::abs(along_b) * node.half.y +
                          std::abs(along_c) * node.half.z + node.widest * scale,
                      scale) +
             margin;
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
    const Window whole = canvas_.writer().whole();
    const auto right = static_cast<float>(whole.right);
    const auto bottom = static_cast<float>(whole.bottom);
    if (!((x + half_x > -spill) & (x - half_x < right + spill) & (y + half_y > -spill) &
          (y - half_y < bottom + spill)))
      return false;
    placed.instance = instance;
    placed.scale = scale;
    const auto index = [](float edge, float count) {
      return static_cast<std::int32_t>(held_between(edge, 0.0F, count - 1));
    };
    placed.window = {index(x - half_x, right), index(y - half_y, bottom),
                     index(x + half_x, right) + 1, index(y + half_y, bottom) + 1};
    placed.ceiling = buffer_.ceiling(nearness((at.z + half_z) * gain * lens_.depth_gain,
                                              instance.layers.first + instance.layers.share));
    return scene_.detail.admit(placed.instance, node, scale * lens_.gain(at.z));
  }

  /// Draws a node if it is small enough. Returns true if it has to be opened instead.
  LSYS_DEVICE bool draw_or_open(const PlacedNode& placed) {
    if (canvas_.hides(placed.window, placed.ceiling)) return false;
    const Instance3<float>& instance = placed.instance;
    const SceneNode& node = scene_.nodes[instance.node];
    const float seen_scale = placed.scale * lens_.gain(instance.frame.position.z);
    if (scene_.detail.is_small(node, seen_scale, instance.weight, instance.is_packed != 0)) {
      draw_splat(instance, placed.scale);
    } else if (scene_.detail.is_ball(node, seen_scale)) {
      draw_ball(instance, node, placed.scale);
    } else {
      ++canvas_.work;
      return true;
    }
    return false;
  }

  LSYS_DEVICE void draw_primitive(const Instance3<float>& instance, float parent_scale) {
    const auto& [a, b, c, at] = instance.frame;
    const float gain = lens_.depth_gain * lens_.gain(at.z);
    const bool is_tube = instance.node <= kLimb;
    if (!is_tube && instance.breadth * parent_scale >= 2 * least_radius_ * lens_.depth_gain)
      return draw_triangle(instance);
    const auto [from, to] = is_tube ? std::array{at, at + a} : spine_of(at, at + a, at + b);
    const float first_width = is_tube ? instance.width : 0;
    const float last_width = is_tube ? instance.end_width() : 0;
    const auto radius = [&](float z, float width) {
      const float end_gain = lens_.per_distance == 0 ? gain : lens_.depth_gain * lens_.gain(z);
      return width < 0 ? std::max(-width * pen_, least_pen_) * end_gain
                       : std::max(width * half_step_ * end_gain, least_radius_);
    };
    const bool is_reversed = to.z > from.z;
    const Triple<float> start = is_reversed ? to : from;
    const Triple<float> end = is_reversed ? from : to;
    Look shade = scene_.shading.of(instance.lineage);
    if (instance.node != kTube && instance.node != kTriangle)
      shade = scene_.textures.with_mean(
          shade, is_tube ? scene_.texture_of_limbs : skin_of(instance).texture,
          share_of_bits(~instance.seed << 8));
    draw_tube(start, end, radius(start.z, is_reversed ? last_width : first_width),
              radius(end.z, is_reversed ? first_width : last_width), instance, shade);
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

  LSYS_DEVICE const Skin& skin_of(const Instance3<float>& instance) const {
    return scene_.skins[static_cast<std::uint32_t>(instance.width)];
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
    const float mean_radius = instance.node == kLimb ? (radius + end_radius) / 2 : radius;
    if (!scene_.detail.survives(mean_radius * (2 * length + 3 * mean_radius), length / 2,
                                instance.seed, weight))
      return;
    if (weight > 1)
      end_radius = radius = Detail::widened(
          mean_radius, std::sqrt(span.x * span.x + span.y * span.y), weight, most_widened_);
    const Anchor<float> anchor = anchor_at(start, instance);
    const float gain = lens_.depth_gain * lens_.gain(from.z);
    const float reach = std::max(radius, end_radius);
    const Window window = canvas_.writer().around(
        anchor.x + std::min(span.x, 0.0F) - reach, anchor.y + std::min(span.y, 0.0F) - reach,
        anchor.x + std::max(span.x, 0.0F) + reach, anchor.y + std::max(span.y, 0.0F) + reach);
    if (!shows(window, start.z + reach * gain, instance.layers)) return;
    canvas_.fill(TubeShape<float>(span, radius, end_radius, gain, shade), anchor, window, span,
                 reach);
  }

  /// Whether a primitive may show. If it may and is large, its samples are added to the work.
  LSYS_DEVICE bool shows(Window window, float top, const Layers& layers) {
    if (window.is_empty() || canvas_.hides(window, buffer_.ceiling(nearness(top, layers.first))))
      return false;
    const std::int32_t columns = window.right - window.left;
    const std::int32_t rows = window.bottom - window.top;
    // Measured: so many samples take as long to fill as a node takes to open.
    canvas_.work += (columns + rows) / 12 + columns * rows / 256;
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
    const Window window = canvas_.writer().around(anchor.x + std::min({0.0F, second.x, third.x}),
                                                  anchor.y + std::min({0.0F, second.y, third.y}),
                                                  anchor.x + std::max({0.0F, second.x, third.x}),
                                                  anchor.y + std::max({0.0F, second.y, third.y}));
    if (!shows(window, first.z + std::max({0.0F, second.z, third.z}), instance.layers)) return;
    // Each level of the walk has rounded the corners.
    const float slack = 1e-4F + 1e-6F * (std::abs(first.x) + std::abs(first.y) + a.length()) +
                        2e-7F * (std::abs(anchor.x) + std::abs(anchor.y));
    const Look shade = scene_.shading.of(instance.lineage);
    const TriangleShape triangle({{{0, 0, 0}, second, third}}, normal, slack, shade);
    if (instance.node != kSkin || SkinShape::is_plain(skin_of(instance), scene_.textures, buffer_))
      return canvas_.fill(triangle, anchor, window);
    const Skin& skin = skin_of(instance);
    const auto ray = [&](const Triple<float>& shown, float z) {
      return Triple<float>{shown.x, shown.y, 1} * lens_.spread(z);
    };
    canvas_.fill(
        SkinShape(triangle,
                  std::array{ray({0, 0, 0}, at.z), ray(second, at.z + a.z), ray(third, at.z + b.z)},
                  normal,
                  std::array{instance.frame.normal(skin.normals[0]),
                             instance.frame.normal(skin.normals[1]),
                             instance.frame.normal(skin.normals[2])},
                  skin, scene_.textures, shade & kTopShade, instance.seed),
        anchor, window);
  }

  LSYS_DEVICE void draw_ball(const Instance3<float>& instance, const SceneNode& node, float scale) {
    const Triple<float>& at = instance.frame.position;
    const float radius = (node.widest + node.axial / 2) * scale * lens_.gain(at.z);
    const StandIn& stand_in = scene_.stand_ins[instance.node];
    const std::uint32_t look = instance.seed % StandIn::kLooks;
    draw_tube(at, at, radius, radius, instance,
              scene_.textures.with_texel(shade_of(stand_in, look, instance.lineage, scene_.shading),
                                         stand_in.texels[look], 0.5F));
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
    for (std::int32_t i = 0; !scene_.textures.palette.empty() && i < kPoints; ++i)
      shape.looks[i] = shape.looks[i + SplatShape::kLooks] =
          scene_.textures.with_texel(shape.looks[i], stand_in.texels[group + i], slot_y(i));
    if (is_faint)
      return canvas_.fill(SpeckSpiral(splat, seed, gain * gain * lens_.depth_gain), shape.looks,
                          anchor);
    const float half_x = std::sqrt(splat.xx);
    const float half_y = std::sqrt(splat.yy);
    const float per_area = 1 / (splat.xx * splat.yy - splat.xy * splat.xy);
    if (!(per_area > 0 && per_area < 1e30F)) return;
    shape.xx = splat.yy * per_area;
    shape.xy = 2 * splat.xy * per_area;
    shape.yy = splat.xx * per_area;
    shape.opacity = splat.opacity;
    shape.seed = seed;
    canvas_.fill(shape, anchor,
                 canvas_.writer().around(anchor.x - half_x, anchor.y - half_y, anchor.x + half_x,
                                         anchor.y + half_y));
  }

  const SceneWalk& scene_;
  const GBuffer& buffer_;
  Canvas& canvas_;
  LocalLens lens_;
  Anchor<float> origin_;
  // How much larger areas show off the axis of the eye.
  float askew_ = std::sqrt(1 + lens_.shear_x * lens_.shear_x + lens_.shear_y * lens_.shear_y);

  // As in Radii.
  float half_step_ = static_cast<float>(buffer_.radii.half_step);
  float pen_ = static_cast<float>(buffer_.radii.pen);
  float least_pen_ = static_cast<float>(buffer_.radii.least_pen);
  float least_radius_ = static_cast<float>(buffer_.radii.least);
  float most_widened_ = static_cast<float>(buffer_.radii.most_widened);
};

}  // namespace lsys::kernels
