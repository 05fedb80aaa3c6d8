// Solids: in, tubes and triangles as a camera sees them; out, the colours of a band of rows.
// A pixel has 3x3 samples, and each keeps the greatest (nearness, light, shade) that it is offered.
// That is a depth buffer whose result does not depend on the order of the work.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/base/atomics.hpp"
#include "kernels/base/double_word.hpp"
#include "kernels/draw/draw_stroke.hpp"
#include "lsys/system.hpp"

namespace lsys::kernels {

struct DepthTester : DepthBuffer {
  LSYS_DEVICE Window band() const { return {0, first_row, width, end_row}; }

  LSYS_DEVICE float nearness(double z) const {
    return static_cast<float>((z - far) * projection.scale * nearness_per_sample);
  }

  /// `normal` has y down.
  LSYS_DEVICE std::uint32_t light(Triple<float> normal) const {
    const float facing = std::max(normal.dot({-0.40F, -0.56F, 0.725F}), 0.0F);
    return static_cast<std::uint32_t>(std::min(facing, 1.0F) * kLights);
  }

  LSYS_DEVICE void offer(std::size_t column, std::size_t row, float near, std::uint32_t brightness,
                         std::uint32_t shade) const {
    const auto depth =
        static_cast<std::uint32_t>(std::min(std::max(near, 0.0F), float{kDepths})) + 1;
    atomic_max(samples[(row - first_row) * width + column],
               depth << 14 | (is_lit ? brightness : 0) << 8 | shade);
  }
};

struct DrawTubes {
  Tiling tiling;
  Tubes tubes;
  DepthTester depths;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t tile, Painter& painter) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t i = begin; i < end; ++i) draw(i, painter);
  }

  template <class Painter>
  LSYS_DEVICE void draw(std::size_t i, Painter& painter) const {
    constexpr float kThinnest = 0.4F * kSamplesAcross;
    const Projection& view = depths.projection;
    const Segment3<double> line = tubes.lines[i];
    const Attributes attributes = tubes.attributes[i];
    const double wanted = attributes.width < 0 ? -attributes.width * tubes.pen_radius
                                               : attributes.width * tubes.step * view.scale / 2;
    const float radius = std::max(static_cast<float>(std::min(wanted, 1e6)),
                                  std::min(float{kThinnest}, tubes.pen_radius));
    // The clip carries the nearness of each end in place of a shade.
    const Stroke stroke = clipped_stroke(
        {view.x(line.x0), view.y(line.y0), view.x(line.x1), view.y(line.y1)},
        view.reach().padded(radius), {{}, depths.nearness(line.z0), depths.nearness(line.z1), 0});
    if (stroke.ink < 0) return;
    const auto shade = static_cast<std::uint32_t>(
        tubes.rule.of(tubes.first_index + i, attributes) * kTopShade + 0.5);
    const float dx = stroke.line.x1 - stroke.line.x0;
    const float dy = stroke.line.y1 - stroke.line.y0;
    const float square = dx * dx + dy * dy;
    for_each_pixel_near(
        stroke.line, radius, depths.band(), painter,
        [&](std::size_t column, std::size_t row, float x, float y) {
          const float along = square > 1e-6F ? std::clamp((x * dx + y * dy) / square, 0.0F, 1.0F)
                                             : (stroke.shade1 > stroke.shade0 ? 1.0F : 0.0F);
          const float across_x = (x - along * dx) / radius;
          const float across_y = (y - along * dy) / radius;
          const float inside = 1 - across_x * across_x - across_y * across_y;
          if (inside <= 0) return;
          const float rise = std::sqrt(inside);
          const float near = stroke.shade0 + along * (stroke.shade1 - stroke.shade0) +
                             rise * radius * depths.nearness_per_sample;
          depths.offer(column, row, near, depths.light({across_x, across_y, rise}),
                       shade & kTopShade);
        });
  }
};

/// `Number` is what each sample is tested in.
template <class Number>
struct DrawTriangles {
  DeviceSpan<const Triangle> triangles;
  DepthTester depths;

  template <class Painter>
  LSYS_DEVICE void operator()(std::size_t i, Painter& painter) const {
    const Triangle triangle = triangles[i];
    const auto project = [&](const Vector3& point) {
      return Vector3{depths.projection.x(point.x), depths.projection.y(point.y),
                     point.z * depths.projection.scale};
    };
    const Vector3 a = project(triangle.a);
    const Vector3 ab = project(triangle.b) - a;
    const Vector3 ac = project(triangle.c) - a;
    const Vector3 normal = ab.cross(ac);
    if (!(std::abs(normal.z) > 0)) return;
    const auto light =
        depths.light((normal * (std::copysign(1.0, normal.z) / normal.length())).as<float>());
    const float near = depths.nearness(triangle.a.z);
    const auto low = [](double start, double b, double c) {
      return static_cast<float>(start + std::min({0.0, b, c})) - 1;
    };
    const auto high = [](double start, double b, double c) {
      return static_cast<float>(start + std::max({0.0, b, c})) + 1;
    };
    const Window bounds = within(depths.band(), low(a.x, ab.x, ac.x), low(a.y, ab.y, ac.y),
                                 high(a.x, ab.x, ac.x), high(a.y, ab.y, ac.y));
    painter(bounds, [&](Window part) {
      const Triple<Number> to_b = ab.as<Number>();
      const Triple<Number> to_c = ac.as<Number>();
      const Triple<Number> start = a.as<Number>();
      const Number per_area = 1 / normal.z;
      for (std::int32_t row = part.top; row < part.bottom; ++row) {
        const Number y = center_of(row) - start.y;
        for (std::int32_t column = part.left; column < part.right; ++column) {
          const Number x = center_of(column) - start.x;
          const Number toward_b = (x * to_c.y - y * to_c.x) * per_area;
          const Number toward_c = (y * to_b.x - x * to_b.y) * per_area;
          // A little overlap, so that no sample falls between two triangles of a polygon.
          if (std::min({toward_b, toward_c, 1 - toward_b - toward_c}) < -1e-9) continue;
          const auto rise = static_cast<float>(toward_b * to_b.z + toward_c * to_c.z);
          depths.offer(column, row, near + rise * depths.nearness_per_sample, light,
                       triangle.shade);
        }
      }
    });
  }

  /// Exact, since a picture has under 2^22 samples a side.
  LSYS_DEVICE static Number center_of(std::int32_t sample) {
    if constexpr (std::is_same_v<Number, double>) {
      return sample + 0.5;
    } else {
      return {static_cast<float>(sample) + 0.5F, 0};
    }
  }
};

struct ResolveSamples {
  Tiling tiling;
  DepthTester depths;
  DeviceSpan<const Color> palette;
  Color background;
  DeviceSpan<Color> pixels;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t i = begin; i < end; ++i) pixels[i] = resolve(i);
  }

  LSYS_DEVICE Color resolve(std::size_t pixel) const {
    constexpr float kSamples = kSamplesAcross * kSamplesAcross;
    const auto rgb = [](Color color) {
      return Triple<std::uint8_t>{color.red, color.green, color.blue}.as<float>();
    };
    const std::size_t columns = depths.width / kSamplesAcross;
    const std::size_t corner = (pixel / columns * depths.width + pixel % columns) * kSamplesAcross;
    Triple<float> sum{0, 0, 0};
    float covered = 0;
    for (int i = 0; i < kSamplesAcross * kSamplesAcross; ++i) {
      const std::uint32_t sample =
          depths.samples[corner + i / kSamplesAcross * depths.width + i % kSamplesAcross];
      if (sample == 0) continue;
      // Far parts are dimmer, which is all that shows depth without perspective.
      const float nearness = 0.7F + 0.4F * static_cast<float>(sample >> 14) / DepthBuffer::kDepths;
      const float light = 0.4F + 0.8F * static_cast<float>(sample >> 8 & 63) / DepthBuffer::kLights;
      sum = sum + rgb(palette[sample & kTopShade]) * (depths.is_lit ? nearness * light : 1);
      ++covered;
    }
    if (covered == 0) return background;
    const auto byte = [](float value) {
      return static_cast<std::uint8_t>(std::min(value + 0.5F, 255.0F));
    };
    const bool is_opaque = background.alpha == 255;
    sum = is_opaque ? (sum + rgb(background) * (kSamples - covered)) * (1 / kSamples)
                    : sum * (1 / covered);
    return {byte(sum.x), byte(sum.y), byte(sum.z),
            byte(is_opaque ? 255 : 255 * covered / kSamples)};
  }
};

template <class Backend>
void draw_solids(Backend& backend, const Tubes& tubes, const DepthBuffer& depths) {
  const Tiling tiling{tubes.lines.size(), (backend.sizes().segment_tile + 63) / 64};
  draw_in_patches(backend, tiling.tiles(), 256 * tiling.size, DrawTubes{tiling, tubes, {depths}});
}

template <class Backend>
void draw_solids(Backend& backend, DeviceSpan<const Triangle> triangles,
                 const DepthBuffer& depths) {
  using Number = std::conditional_t<Backend::kIsCpu, double, TwoFloats>;
  draw_in_patches(backend, triangles.size(), 256, DrawTriangles<Number>{triangles, {depths}});
}

template <class Backend>
void resolve_solids(Backend& backend, const DepthBuffer& depths, DeviceSpan<const Color> palette,
                    Color background, DeviceSpan<Color> pixels) {
  const Tiling tiling{pixels.size(), backend.sizes().segment_tile};
  backend.for_each(tiling.tiles(), tiling.size,
                   ResolveSamples{tiling, {depths}, palette, background, pixels});
}

}  // namespace lsys::kernels
