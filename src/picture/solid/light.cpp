#include "picture/solid/light.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

// The longest side of a shadow map, in samples. Shadows are blurred by a share of the figure, so a
// larger map would add nothing.
constexpr double kLargestShadowMap = 1024;
constexpr double kLargestEyeMap = 256;
constexpr double kBytesPerShadowTexel = sizeof(kernels::Sample) + sizeof(float);
constexpr double kBytesPerEyeTexel =
    kBytesPerShadowTexel + 2 * sizeof(kernels::Neighbours) + sizeof(float);
// Toward a sun that moves with the camera: over the viewer's left shoulder.
constexpr kernels::Vector3 kToUsualSun{-0.50, 0.60, 0.6245};

std::int32_t side_within(double wanted, double bytes, double bytes_per_texel) {
  constexpr std::int32_t kAlignment = kernels::GBuffer::kAlignment;
  const auto side = static_cast<std::int32_t>(std::min(wanted, std::sqrt(bytes / bytes_per_texel)));
  return std::max(side / kAlignment, 2) * kAlignment;
}

/// A table of reflectances, indexed by the bits of a Look above its shade. It takes light to add in
/// proportion to the square of an sRGB value, which is near enough.
std::vector<kernels::Reflectance> make_reflectances(const kernels::Triple<float>& to_sun,
                                                    float strength) {
  constexpr float kThroughALeaf = 0.75F;
  constexpr int kShift = kernels::kShadeBits;
  using Parts = std::array<float, 4>;
  const auto bytes = [](const Parts& parts) {
    const auto byte = [](float value) { return static_cast<std::uint8_t>(value + 0.5F); };
    return kernels::Reflectance{byte(128 * parts[0]), byte(128 * parts[1]), byte(parts[2]),
                                byte(128 * parts[3])};
  };
  kernels::Triple<float> halfway = to_sun + kernels::Triple<float>{0, 0, 1};
  halfway = halfway * (1 / (halfway.length() + 1e-6F));

  std::vector<kernels::Reflectance> table(1 << (kernels::kLookBits - kShift));
  const auto enter = [&](kernels::Look look, Parts parts) {
    table[(look | kernels::kLeaf) >> kShift] = bytes(parts);
    parts[3] = 0;
    table[look >> kShift] = bytes(parts);
  };
  Parts sum{};
  float count = 0;
  for (kernels::Look look = 0; look < 1U << kernels::kLookBits; look += 2 * kernels::kLeaf) {
    const kernels::Triple<float> normal = kernels::normal_of(look);
    const float facing = strength * normal.dot(to_sun);
    const float sky = 0.225F + 0.13F * normal.z + 0.09F * normal.y;
    const auto added = [&](float light) {
      return std::sqrt(std::max(light, 0.0F) + sky) - std::sqrt(sky);
    };
    // A rounded normal at the rim can be longer than 1.
    float gloss = facing > 0 ? std::clamp(normal.dot(halfway), 0.0F, 1.0F) : 0;
    for (int i = 0; i < 5; ++i) gloss *= gloss;
    const Parts parts{std::sqrt(sky), added(facing), 34 * gloss * std::min(4 * facing, 1.0F),
                      added(-kThroughALeaf * facing)};
    enter(look, parts);
    if (normal.z == 0) continue;
    std::ranges::transform(sum, parts, sum.begin(), std::plus());
    ++count;
  }
  for (float& part : sum) part /= count;
  enter(kernels::kScattered, sum);
  return table;
}

}  // namespace

Light::Light(Engine& engine, const Style& style, const Frame& frame, Lenses& lenses,
             SolidSource& source, std::size_t memory)
    : engine_(engine),
      lighting_(lenses.picture().is_flat() ? Lighting::none : style.lighting),
      lenses_(lenses),
      source_(source),
      to_sun_(style.sun ? lenses.seen_direction(direction_of(*style.sun)) : kToUsualSun),
      ground_colour_(frame.ground),
      up_(lenses.seen_direction({0, 1, 0})),
      ground_level_(up_.dot(lenses.picture().lens.axes.point({0, frame.ground_level, 0}))) {
  const double samples = 1.0 * std::max(frame.width, frame.height) * frame.samples_across;
  const auto room = static_cast<double>(memory);
  const std::int32_t eye_side =
      side_within(std::min(samples * 2 / 3, kLargestEyeMap), room / 3, kBytesPerEyeTexel);
  eye_map_ = lenses.eye_map(eye_side);
  const bool has_shadows = lighting_ == Lighting::shadows;
  if (!lenses.picture().is_flat() && lenses.is_close_up() &&
      (has_shadows || lenses.is_too_deep())) {
    std::vector<kernels::Vector3> points = visible_points(1);
    std::ranges::sort(points, {}, &kernels::Vector3::z);
    if (!points.empty()) {
      focus_ = points[points.size() * 2 / 3].z;  // The nearer parts draw the eye.
      lenses.narrow_depths(points.front().z, points.back().z);
      // Steps in its depths would show in the light, so such a map is drawn again.
      if (eye_map_.nearness_per_sample < 1) eye_map_ = lenses.eye_map(eye_side);
    }
  }
  if (!has_shadows || frame.cut) return;  // What is cut away must not shade what it lays bare.
  const std::vector<Lenses::Region> regions = lenses.shadow_regions(focus_point());
  const std::int32_t side =
      side_within(std::min(samples * 4 / 3, kLargestShadowMap / (frame.is_draft ? 2 : 1)),
                  room * 2 / 3 / static_cast<double>(regions.size()), kBytesPerShadowTexel);
  for (const Lenses::Region& region : regions)
    sun_views_.push_back(lenses.sun_view(side, region, to_sun_, focus_point()));
}

kernels::Vector3 Light::focus_point() const {
  const kernels::Lens& lens = lenses_.picture().lens;
  return lens.unproject({lens.half_width, lens.half_height, focus_});
}

std::vector<kernels::GBuffer> Light::blank_maps() {
  std::vector<kernels::GBuffer> maps;
  if (lighting_ != Lighting::shadows) return maps;
  if (eye_map_.samples.empty()) {
    eye_map_.samples = eye_samples_.zeroed(eye_map_.size());
    maps.push_back(eye_map_);
  }
  const std::size_t size = sun_views_.empty() ? 0 : sun_views_[0].buffer.size();
  const DeviceSpan<kernels::Sample> all = sun_samples_.zeroed(sun_views_.size() * size);
  for (std::size_t i = 0; i < sun_views_.size(); ++i) {
    sun_views_[i].buffer.samples = all.slice(i * size, size);
    maps.push_back(sun_views_[i].buffer);
  }
  return maps;
}

double Light::height_of_eye() const {
  const auto [per_distance, shear_x, shear_y] = lenses_.picture().lens.perspective;
  return up_.dot({-shear_x, -shear_y, 1}) - ground_level_ * per_distance;
}

kernels::Ground Light::ground() const {
  const double height = height_of_eye();
  if (!ground_colour_ || std::abs(height) < 1e-9) return {};
  const double per_distance = lenses_.picture().lens.perspective.per_distance;
  const auto normal = (up_ * (height > 0 ? 1 : -1)).as<float>();
  return {kernels::Vector3{-up_.x / height, up_.y / height, ground_level_ / height - focus_}
              .as<float>(),
          static_cast<float>(std::max(-1 / per_distance - focus_, -1e25)),
          kernels::normal_bits(normal.x, -normal.y, 0.5F), *ground_colour_};
}

void Light::complete(kernels::Resolving& task) {
  task.focus = lenses_.picture().nearness(focus_);
  task.focus_lens = kernels::LocalLens::around(lenses_.picture().lens, focus_point());
  task.ground = ground();
  if (lighting_ == Lighting::none) return;
  task.to_sun = to_sun_.as<float>();
  const double elevation = up_.dot(to_sun_) * (height_of_eye() > 0 ? 1 : -1);
  const bool has_set = task.ground.exists() && elevation < -1e-9;  // At 0 it still shines.
  task.reflectances = reflectances_.assign(make_reflectances(task.to_sun, has_set ? 0 : 1.15F));
  if (lighting_ != Lighting::shadows) return;
  if (!sun_views_.empty()) add_shadows(task);
  add_sky(task);
}

void Light::add_shadows(kernels::Resolving& task) {
  const std::size_t size = sun_views_[0].buffer.size();
  const DeviceSpan<float> depths = sun_depths_.resize(sun_views_.size() * size);
  const std::int32_t side = sun_views_[0].buffer.width;
  const bool is_partial = lenses_.is_close_up() && sun_views_.size() == 1;
  task.shadows = {depths,
                  static_cast<std::int32_t>(sun_views_.size()),
                  side,
                  {},
                  is_partial ? 2 / static_cast<float>(side) : 0};
  for (std::size_t i = 0; i < sun_views_.size(); ++i) {
    const auto& [map, from_focus] = sun_views_[i];
    engine_.solids().read_depths(map, map.nearness(0), 1, depths.slice(i * size, size));
    task.shadows.from_focus.at(i) = from_focus;
  }
}

void Light::add_sky(kernels::Resolving& task) {
  const kernels::Lens& lens = eye_map_.lens;
  const double shrink = lens.half_width / lenses_.picture().lens.half_width;
  const std::size_t size = eye_map_.size();
  const DeviceSpan<kernels::Neighbours> both = neighbours_.resize(2 * size);
  const DeviceSpan<float> numbers = eye_depths_.resize(2 * size);
  task.sky = {numbers.slice(0, size),
              both.slice(0, size),
              both.slice(size, size),
              numbers.slice(size, size),
              eye_map_.width,
              eye_map_.end_row,
              static_cast<float>(1 / shrink),
              static_cast<float>(2 * std::max(lens.half_width, lens.half_height))};
  engine_.solids().read_depths(eye_map_, eye_map_.nearness(focus_ * shrink),
                               task.sky.samples_per_texel, task.sky.depths);
  engine_.solids().find_neighbours(task);
}

std::vector<kernels::Vector3> Light::visible_points(std::int32_t stride) {
  if (eye_map_.samples.empty()) {
    eye_map_.samples = eye_samples_.zeroed(eye_map_.size());
    source_.draw({&eye_map_, 1});
  }
  kernels::HostReader<kernels::Sample> reader(memory_);
  const std::span<const kernels::Sample> samples = reader.read(eye_map_.samples);
  const double growth = lenses_.picture().lens.half_width / eye_map_.lens.half_width;
  std::vector<kernels::Vector3> points;
  for (std::int32_t y = 0; y < eye_map_.end_row; y += stride) {
    for (std::int32_t x = 0; x < eye_map_.width; x += stride) {
      const kernels::Sample sample = samples[y * eye_map_.width + x];
      if (sample >> kernels::kSurfaceBits == 0) continue;
      const double z = eye_map_.far + static_cast<double>(eye_map_.nearness_of(sample)) /
                                          eye_map_.nearness_per_sample;
      points.push_back(kernels::Vector3{x + 0.5, y + 0.5, z} * growth);
    }
  }
  return points;
}

std::vector<kernels::Vector3> Light::surface() {
  std::vector<kernels::Vector3> points = visible_points(2);
  for (kernels::Vector3& point : points)
    point = lenses_.to_world(lenses_.picture().lens.unproject(point));
  return points;
}

}  // namespace lsys
