#include "picture/solid/lenses.hpp"

#include <algorithm>
#include <cmath>

#include "picture/solid/solid_source.hpp"

namespace lsys {
namespace {

using kernels::Axes;
using kernels::Vector3;

// How far a shadow map reaches from its focus, in diagonals of the picture.
constexpr double kShadowReach = 0.8;
// From this zoom on, an eye is lit as a close-up.
constexpr double kZoomOfACloseUp = 4;
// How far from an eye the finer shadow maps reach, in radii of the figure.
constexpr std::array kNearRegions{0.6, 0.18};
// The finest depth resolution. With more, the depths within one Start would outgrow 32 bits.
constexpr double kMostNearnessPerSample = 64;

Axes<double> scaling(double factor) { return {{factor, 0, 0}, {0, factor, 0}, {0, 0, factor}}; }

/// From the camera's frame to one that looks from the sun.
Axes<double> sun_axes(const Vector3& z) {
  const double level = std::hypot(z.x, z.z);
  const Vector3 x = level > 1e-6 ? Vector3{z.z, 0, -z.x} * (1 / level) : Vector3{1, 0, 0};
  const Vector3 y = z.cross(x);
  return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}};
}

void set_depths(kernels::GBuffer& buffer, double far, double near) {
  const auto levels =
      static_cast<double>(kernels::kSurfaceMask >> (kernels::kLookBits + buffer.texel_bits));
  buffer.far = far;
  buffer.nearness_per_sample =
      static_cast<float>(std::clamp(0.99 * levels / (near - far), 1e-30, kMostNearnessPerSample));
}

/// A buffer that covers all rows, and whose depths are not set up yet.
kernels::GBuffer empty_buffer(const kernels::Lens& lens, const kernels::Radii& radii,
                              bool is_depth_map) {
  constexpr std::int32_t kAlignment = kernels::GBuffer::kAlignment;
  const auto samples = [](double half) {
    return std::max(static_cast<std::int32_t>(std::ceil(2 * half - 1e-6)), 2);
  };
  return {lens,
          radii,
          (samples(lens.half_width) + kAlignment - 1) / kAlignment * kAlignment,
          0,
          samples(lens.half_height),
          {},
          0,
          0,
          is_depth_map};
}

kernels::Lens scaled(const kernels::Lens& lens, double factor) {
  return {
      scaling(factor).then(lens.axes),
      {lens.perspective.per_distance / factor, lens.perspective.shear_x, lens.perspective.shear_y},
      lens.half_width * factor,
      lens.half_height * factor,
      lens.cut * factor};
}

}  // namespace

kernels::GBuffer scaled(const kernels::GBuffer& buffer, double factor) {
  kernels::GBuffer result =
      empty_buffer(scaled(buffer.lens, factor), buffer.radii * factor, buffer.is_depth_map);
  result.far = buffer.far * factor;
  result.nearness_per_sample = buffer.nearness_per_sample;
  return result;
}

Lenses::Lenses(const Frame& frame, const Overview& overview, const kernels::Camera<double>& camera)
    : middle_(overview.middle),
      scale_(frame.scale * frame.samples_across),
      radius_(overview.radius * scale_),
      diagonal_(std::hypot(frame.width, frame.height) * frame.samples_across),
      has_eye_(overview.eye.has_value()),
      is_close_up_(radius_ > diagonal_ && (!has_eye_ || frame.zoom >= kZoomOfACloseUp)),
      has_ground_(frame.ground || overview.broadest * scale_ > diagonal_ / 2),
      radii_(radii_of(frame) * scale_) {
  const Vector3& pivot = overview.pivot;
  const auto [cos, sin] = kernels::unit_vector(frame.rotation);
  const Axes<double> turn = scaling(scale_).then({{cos, sin, 0}, {0 - sin, cos, 0}});
  camera_ = turn.then(Axes<double>{.position = pivot * -1}.then(camera.axes));
  center_ = turn.direction({frame.center_x - pivot.x, frame.center_y - pivot.y, 0});
  radii_.most_widened = kernels::Detail::kFinest / 2;
  const double per_distance = overview.per_distance / scale_;
  picture_ = buffer_for({Axes<double>{.position = center_ * -1}.then(camera_),
                         {per_distance, center_.x * per_distance, center_.y * per_distance},
                         frame.width * (frame.samples_across / 2.0),
                         frame.height * (frame.samples_across / 2.0),
                         frame.cut ? (frame.nearest(camera) - pivot.z) * scale_ : HUGE_VAL},
                        1, frame.shows_textures ? kernels::kTexelBits : 0);
  picture_.is_depth_map = false;

  if (!overview.is_3d) picture_.nearness_per_sample = 0;
}

kernels::GBuffer Lenses::buffer_for(const kernels::Lens& lens, double shrink,
                                    int texel_bits) const {
  kernels::GBuffer buffer = empty_buffer(lens, radii_ * shrink, true);
  buffer.texel_bits = texel_bits;
  const auto side = [&](double sign) {
    return std::min(lens.axes.point(middle_).z + sign * radius_ * shrink,
                    lens.perspective.nearest());
  };
  const double gain = lens.gain(side(1));
  const double margin = (buffer.radii.pen + buffer.radii.least + 4) * gain * gain;
  set_depths(buffer, side(-1) * lens.gain(side(-1)) - margin, side(1) * gain + margin);
  return buffer;
}

void Lenses::narrow_depths(double far, double near) {
  // The picture sees through gaps that the eye map has missed.
  const double margin = std::max(near - far, std::ldexp(1.0, 32 - picture_.texel_bits));
  kernels::GBuffer narrower = picture_;
  set_depths(narrower, far - margin, near + margin);
  if (narrower.nearness_per_sample > picture_.nearness_per_sample) picture_ = narrower;
}

kernels::GBuffer Lenses::eye_map(std::int32_t side) const {
  const kernels::Lens& lens = picture_.lens;
  const double shrink = side / 2.0 / std::max(lens.half_width, lens.half_height);
  kernels::GBuffer map = scaled(picture_, shrink);
  map.is_depth_map = true;
  map.nearness_per_sample =
      static_cast<float>(std::min(map.nearness_per_sample / shrink, kMostNearnessPerSample));
  return map;
}

Vector3 Lenses::to_world(const Vector3& seen) const {
  return inverse_of(camera_).direction(seen + center_ - camera_.position);
}

Vector3 Lenses::seen_direction(const Vector3& unit) const {
  return camera_.direction(unit) * (1 / scale_);
}

std::vector<Lenses::Region> Lenses::shadow_regions(const Vector3& focus) const {
  const kernels::Lens& lens = picture_.lens;
  const Region whole{lens.axes.point(middle_), radius_ * 1.02 + radii_.pen + radii_.least};
  if (is_close_up_) {
    const Region near{focus, kShadowReach * diagonal_ / lens.gain(focus.z)};
    return has_ground_ && near.radius < whole.radius ? std::vector{whole, near} : std::vector{near};
  }
  std::vector<Region> regions{whole};
  if (!has_eye_) return regions;
  const auto [per_distance, shear_x, shear_y] = lens.perspective;
  const Vector3 eye = Vector3{-shear_x, -shear_y, 1} * (1 / per_distance);
  for (const double share : kNearRegions) {
    // The sphere around the view, up to that far from the eye.
    const double reach = share * radius_;
    const double spread = std::min(diagonal_ / 2 * per_distance, 1.0);
    const double half = reach * (1 + spread * spread) / 2;
    if ((eye - whole.middle).length() < radius_ + reach)
      regions.push_back({eye * (1 - half / eye.length()), half * 1.1});
  }
  return regions;
}

Lenses::SunView Lenses::sun_view(std::int32_t side, const Region& region, const Vector3& to_sun,
                                 const Vector3& focus) const {
  const double shrink = side / (2 * region.radius);
  Axes<double> to_map = scaling(shrink).then(sun_axes(to_sun));
  // The map moves in steps of a whole period of its sampling pattern, so that shadows hold still
  // under a pan.
  const Vector3 shift = to_map.direction(region.middle + center_ - camera_.point(middle_));
  to_map.position =
      Vector3{-16 * std::round(shift.x / 16), -16 * std::round(shift.y / 16), -shift.z} -
      to_map.direction(camera_.point(middle_));
  Axes<double> from_focus = scaling(1 / picture_.lens.gain(focus.z));
  from_focus.position = focus + center_;
  return {buffer_for({to_map.then(camera_), {}, side / 2.0, side / 2.0}, shrink),
          Axes<double>{.left = {0, -1, 0}}.then(to_map.then(from_focus)).as<float>()};
}

}  // namespace lsys
