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
constexpr double kBytesPerEyeTexel = kBytesPerShadowTexel + 2 * sizeof(kernels::Surroundings);

std::int32_t side_within(double wanted, double bytes, double bytes_per_texel) {
  constexpr std::int32_t kAlignment = kernels::GBuffer::kAlignment;
  const auto side = static_cast<std::int32_t>(std::min(wanted, std::sqrt(bytes / bytes_per_texel)));
  return std::max(side / kAlignment, 2) * kAlignment;
}

/// A table of reflectances, indexed by the bits of a normal. It takes light to add in proportion to
/// the square of an sRGB value, which is near enough.
std::vector<kernels::Reflectance> make_reflectances(bool has_shadows) {
  std::vector<kernels::Reflectance> table(1 << (kernels::kLookBits - kernels::kShadeBits));
  const auto bytes = [](const kernels::Triple<float>& parts) {
    const auto byte = [](float value) { return static_cast<std::uint8_t>(value + 0.5F); };
    return kernels::Reflectance{byte(128 * parts.x), byte(128 * parts.y), byte(parts.z)};
  };
  kernels::Triple<float> sum{0, 0, 0};
  float count = 0;
  for (int row = 1; row < 64; ++row) {
    for (int column = 1; column < 64; ++column) {
      const float x = static_cast<float>(column - 32) / 31;
      const float y = static_cast<float>(32 - row) / 31;
      const kernels::Triple<float> normal{x, y, std::sqrt(std::max(1 - x * x - y * y, 0.0F))};
      const float facing = normal.dot(kernels::kToSun);
      // A leaf that the sun is behind lets some of it through.
      const float sun = 1.15F * std::max(facing, has_shadows ? -0.4F * facing : 0);
      const float sky = 0.225F + 0.13F * normal.z + 0.09F * normal.y;
      float gloss = std::max(normal.dot({-0.277F, 0.333F, 0.901F}), 0.0F);
      for (int i = 0; i < 5; ++i) gloss *= gloss;
      const kernels::Triple<float> parts{std::sqrt(sky), std::sqrt(sun + sky) - std::sqrt(sky),
                                         34 * gloss};
      table[column << 6 | row] = bytes(parts);
      if (normal.z == 0) continue;
      sum = sum + parts;
      ++count;
    }
  }
  table[kernels::kScattered] = bytes(sum * (1 / count));
  return table;
}

}  // namespace

Light::Light(Scene& scene, const Frame& frame, Lenses& lenses, SolidSource& source,
             std::size_t memory)
    : engine_(scene.engine()),
      lighting_(scene.features().is_3d ? scene.system().style.lighting : Lighting::none),
      lenses_(lenses),
      source_(source),
      longer_side_(std::max(frame.width, frame.height)) {
  const double samples = 1.0 * longer_side_ * frame.samples_across;
  const auto room = static_cast<double>(memory);
  eye_map_ = lenses.eye_map(
      side_within(std::min(samples * 2 / 3, kLargestEyeMap), room / 3, kBytesPerEyeTexel));
  const bool has_shadows = lighting_ == Lighting::shadows;
  if (scene.features().is_3d && lenses.is_close_up() && (has_shadows || lenses.is_too_deep())) {
    std::vector<kernels::Vector3> points = visible_points(1);
    std::ranges::sort(points, {}, &kernels::Vector3::z);
    if (!points.empty()) {
      focus_ = points[points.size() * 2 / 3].z;  // The nearer parts draw the eye.
      lenses.narrow_depths(points.front().z, points.back().z);
    }
  }
  if (!has_shadows) return;
  const kernels::Lens& lens = lenses.picture().lens;
  sun_ = lenses.sun_view(
      side_within(std::min(samples * 4 / 3, kLargestShadowMap / (frame.is_draft ? 2 : 1)),
                  room * 2 / 3, kBytesPerShadowTexel),
      lens.unproject({lens.half_width, lens.half_height, focus_}));
}

kernels::GBuffer Light::blank(kernels::GBuffer map, Buffer<kernels::Sample>& samples) {
  map.samples = samples.zeroed(map.size());
  return map;
}

std::vector<kernels::GBuffer> Light::blank_maps() {
  std::vector<kernels::GBuffer> maps;
  if (!sun_) return maps;
  if (eye_map_.samples.empty()) maps.push_back(eye_map_ = blank(eye_map_, eye_samples_));
  maps.push_back(sun_->buffer = blank(sun_->buffer, sun_samples_));
  return maps;
}

void Light::complete(kernels::Resolving& task) {
  if (lighting_ == Lighting::none) return;
  const kernels::GBuffer& picture = lenses_.picture();
  const kernels::Lens& lens = picture.lens;
  task.reflectances = reflectances_.assign(make_reflectances(sun_.has_value()));
  task.focus = picture.nearness(focus_);
  task.focus_lens =
      kernels::LocalLens::around(lens, lens.unproject({lens.half_width, lens.half_height, focus_}));
  const double per_sample = 0.14 / std::max(lenses_.radius(), 1.0);
  task.haze_at_focus = static_cast<float>(0.98 + focus_ * per_sample);
  task.haze_per_sample = static_cast<float>(per_sample);
  if (!sun_) return;

  SolidPasses& passes = engine_.solids();
  passes.read_depths(sun_->buffer, sun_->buffer.nearness(0), 1,
                     sun_depths_.resize(sun_->buffer.size()));
  sun_samples_.clear();
  task.shadows = sun_->map;
  task.shadows.depths = sun_depths_.span();

  const double shrink = eye_map_.lens.half_width / lens.half_width;
  Buffer<float> depths(memory_);
  passes.read_depths(eye_map_, eye_map_.nearness(focus_ * shrink), static_cast<float>(1 / shrink),
                     depths.resize(eye_map_.size()));
  passes.find_surroundings(depths.span(), eye_map_.width, surroundings_.resize(eye_map_.size()));
  task.sky = {
      surroundings_.span(), eye_map_.width, eye_map_.end_row,
      static_cast<float>(shrink * task.samples_across),
      1 / (static_cast<float>(longer_side_ * task.samples_across) * task.focus_lens.depth_gain)};
}

std::vector<kernels::Vector3> Light::visible_points(std::int32_t stride) {
  if (eye_map_.samples.empty()) {
    eye_map_ = blank(eye_map_, eye_samples_);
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
