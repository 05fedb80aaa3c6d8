#include "picture/solid_painter.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "picture/palette.hpp"
#include "picture/ray_caster.hpp"

namespace lsys {
namespace {

using kernels::kPatternSide;
using kernels::kSamplesAcross;
using kernels::Taps;

constexpr std::size_t kSolidPixelBytes =
    (kSamplesAcross * kSamplesAcross + 1) * sizeof(kernels::Sample) + 3 * sizeof(Color);
// How far a pixel looks for what hides the sky: a share of the picture's side, and in pixels.
constexpr double kSkyReach = 0.04;
constexpr double kShortestSkyReach = 4;
constexpr double kLongestSkyReach = 96;
constexpr double kLargestShadowMap = 4096;

/// Each is a spiral out to `reach` pixels, and together they fill one finer spiral.
std::vector<Taps> make_taps(double reach) {
  constexpr int kPatterns = kPatternSide * kPatternSide;
  constexpr int kNearPairs = 4;
  constexpr double kNearest = 1.5;
  constexpr double kGoldenAngle = 137.50776;
  std::vector<Taps> patterns(kPatterns);
  for (int pattern = 0; pattern < kPatterns; ++pattern) {
    Taps& taps = patterns[pattern];
    const double phase = (pattern * 7 % kPatterns + 0.5) / kPatterns;
    for (int i = 0; i < Taps::kPairs; ++i) {
      const double radius = kNearest * std::pow(reach / kNearest, (i + phase) / Taps::kPairs);
      const auto [cos, sin] =
          kernels::unit_vector(180.0 * pattern / kPatterns + 90 * i + 45 * (i / 2));
      taps.x[i] = static_cast<std::int32_t>(std::lround(radius * cos));
      taps.y[i] = static_cast<std::int32_t>(std::lround(radius * sin));
      const double distance = std::hypot(taps.x[i], taps.y[i]);
      const double weight = i < kNearPairs ? 1 / (kNearPairs * distance) : 0;
      taps.distance[i] = static_cast<float>(distance * kSamplesAcross);
      taps.normal_x[i] = static_cast<float>(taps.x[i] * weight);
      taps.normal_y[i] = static_cast<float>(taps.y[i] * weight);
    }
    for (int i = 0; i < Taps::kShadowTaps; ++i) {
      const int number = pattern + kPatterns * i;
      const double radius = 1.8 * std::sqrt((number + 0.5) / (kPatterns * Taps::kShadowTaps));
      const auto [cos, sin] = kernels::unit_vector(kGoldenAngle * number);
      taps.shadow_x[i] = static_cast<float>(radius * cos);
      taps.shadow_y[i] = static_cast<float>(radius * sin);
    }
  }
  return patterns;
}

std::int32_t place_in_pattern(double pixels) {
  const double place = std::fmod(std::round(pixels), kPatternSide);
  return static_cast<std::int32_t>(place < 0 ? place + kPatternSide : place);
}

}  // namespace

SolidPainter::SolidPainter(Job& job, const Frame& frame)
    : job_(job),
      memory_(job.engine().memory()),
      frame_(frame),
      lenses_(frame, job.figure().outline(), job.figure().camera(), job.figure().perspective(),
              job.system().step),
      source_(casts_rays(job) ? make_ray_caster(job, frame) : make_streamed_solids(job, frame)),
      palette_(memory_, make_palette(frame)) {
  const auto rows = static_cast<std::uint32_t>(std::clamp<std::size_t>(
      memory_.budget() / 3 / (kSolidPixelBytes * frame.width), 1, frame.height));
  if (job.features().is_3d) {
    const double reach =
        std::max(std::min({kSkyReach * std::max(frame.width, frame.height), kLongestSkyReach,
                           rows < frame.height ? rows / 4.0 : kLongestSkyReach}),
                 kShortestSkyReach);
    taps_.assign(make_taps(reach));
    margin_ = std::min(static_cast<std::uint32_t>(reach) + kPatternSide,
                       rows < frame.height ? rows / 3 : 0);
  }
  band_rows_ = rows - 2 * margin_;
}

std::optional<std::int64_t> SolidPainter::find_focus() {
  kernels::DepthBuffer probe = lenses_.probe();
  probe.samples = shadow_samples_.zeroed(std::size_t{1} * probe.width * probe.end_row);
  source_->draw({&probe, 1});
  kernels::HostReader<kernels::Sample> reader(memory_);
  std::vector<kernels::Sample> hits;
  std::ranges::remove_copy(reader.read(probe.samples), std::back_inserter(hits), 0);
  if (hits.empty()) return std::nullopt;
  std::ranges::sort(hits);
  return kernels::nearness_of(hits[hits.size() * 2 / 3]);  // The nearer parts draw the eye.
}

kernels::ShadowMap SolidPainter::make_shadow_map() {
  if (!job_.features().is_3d || job_.system().style.lighting == Lighting::simple) return {};
  const std::optional<std::int64_t> focus = lenses_.shades_whole() ? std::nullopt : find_focus();
  if (!focus && !lenses_.shades_whole()) return {};
  const double fitting =
      std::sqrt(static_cast<double>(memory_.budget()) / 6 / sizeof(kernels::Sample));
  const double side =
      std::min({1.25 * std::max(frame_.width, frame_.height) + 2, fitting, kLargestShadowMap});
  kernels::ShadowMap map = lenses_.shadow_map(static_cast<std::int32_t>(side), focus);
  map.buffer.samples =
      shadow_samples_.zeroed(std::size_t{1} * map.buffer.width * map.buffer.end_row);
  return map;
}

void SolidPainter::draw(std::span<const kernels::DepthBuffer> buffers) {
  if (source_->draw(buffers)) return;
  if (job_.plan().drawing == Drawing::rays_if_faithful) {
    for (const kernels::DepthBuffer& buffer : buffers)
      memory_.zero(buffer.samples.address(), buffer.samples.size() * sizeof(kernels::Sample));
    source_ = make_streamed_solids(job_, frame_);
    source_->draw(buffers);
  } else if (!std::exchange(has_warned_, true)) {
    job_.warn(
        "too many parts of the figure lie along the rays of this view to search them all; the "
        "picture shows a sample of them, or leaves out the farthest");
  }
}

DeviceSpan<const Color> SolidPainter::paint(std::uint32_t top, std::uint32_t bottom) {
  kernels::DepthBuffer view = lenses_.picture();
  view.first_row = static_cast<std::int32_t>((top - std::min(top, margin_)) * kSamplesAcross);
  view.end_row =
      static_cast<std::int32_t>(std::min(bottom + margin_, frame_.height) * kSamplesAcross);
  view.samples = samples_.zeroed(std::size_t{1} * view.width * (view.end_row - view.first_row));
  std::vector<kernels::DepthBuffer> buffers{view};
  if (!shadows_) {  // It is drawn along with the first band.
    shadows_ = make_shadow_map();
    if (!shadows_->buffer.samples.empty()) buffers.push_back(shadows_->buffer);
  }
  draw(buffers);
  job_.engine().solids().light(
      {view, static_cast<std::int32_t>(top), job_.features().is_3d, *shadows_, taps_.span(),
       place_in_pattern(frame_.center_x * frame_.scale),
       place_in_pattern(-frame_.center_y * frame_.scale), 1 / lenses_.nearness_of_front(),
       palette_.span(), frame_.background},
      pixels_.resize(std::size_t{bottom - top} * frame_.width));
  return pixels_.span();
}

}  // namespace lsys
