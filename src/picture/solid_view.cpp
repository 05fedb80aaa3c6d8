#include "picture/solid_view.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

using kernels::kPatternSide;
using kernels::kSamplesAcross;
using kernels::Taps;

// How far a pixel looks for what hides the sky: a share of the picture's side, and in pixels.
constexpr double kSkyReach = 0.04;
constexpr double kShortestSkyReach = 4;
constexpr double kLongestSkyReach = 96;
constexpr double kLargestShadowMap = 4096;

std::int32_t place_in_pattern(double pixels) {
  const double place = std::fmod(std::round(pixels), kPatternSide);
  return static_cast<std::int32_t>(place < 0 ? place + kPatternSide : place);
}

}  // namespace

SolidView::SolidView(Job& job, const Frame& frame, SolidSource& source)
    : job_(job),
      frame_(frame),
      source_(source),
      lenses_(frame, job.figure().outline(), job.figure().camera(), job.figure().perspective()) {}

kernels::LightingTask SolidView::task() {
  return {lenses_.picture(),
          0,
          job_.features().is_3d,
          shadow_map(),
          {},
          place_in_pattern(frame_.center_x * frame_.scale),
          place_in_pattern(-frame_.center_y * frame_.scale),
          1 / lenses_.nearness_of_front(),
          {},
          frame_.background};
}

double SolidView::sky_reach(std::uint32_t rows) const {
  const double reach =
      std::min(kSkyReach * std::max(frame_.width, frame_.height), kLongestSkyReach);
  return std::max(rows < frame_.height ? std::min(reach, rows / 4.0) : reach, kShortestSkyReach);
}

/// Each is a spiral out to `reach` pixels, and together they fill one finer spiral.
std::vector<Taps> SolidView::taps(double reach) {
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
      const auto degrees = 90 * i + 45 * (i / 2);
      const auto [cos, sin] = kernels::unit_vector(180.0 * pattern / kPatterns + degrees);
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

const std::vector<kernels::Sample>& SolidView::probed() {
  if (!probed_.empty()) return probed_;
  kernels::DepthBuffer probe = lenses_.probe();
  Buffer<kernels::Sample> samples(job_.engine().memory());
  probe.samples = samples.zeroed(std::size_t{1} * probe.width * probe.end_row);
  source_.draw({&probe, 1});
  kernels::HostReader<kernels::Sample> reader(job_.engine().memory());
  std::ranges::copy(reader.read(probe.samples), std::back_inserter(probed_));
  return probed_;
}

std::vector<kernels::Vector3> SolidView::surface() {
  const kernels::DepthBuffer probe = lenses_.probe();
  std::vector<kernels::Vector3> points;
  for (std::size_t i = 0; i < probed().size(); ++i) {
    if (probed_[i] == 0) continue;
    const std::size_t row = i / probe.width;
    const kernels::Vector2 sample{static_cast<double>(i % probe.width) + 0.5,
                                  static_cast<double>(row) + 0.5};
    points.push_back(lenses_.probed_point(sample, kernels::nearness_of(probed_[i])));
  }
  return points;
}

kernels::ShadowMap SolidView::shadow_map() {
  if (!job_.features().is_3d || job_.system().style.lighting == Lighting::simple) return {};
  std::optional<std::int64_t> focus;
  if (!lenses_.shades_whole()) {
    std::vector<kernels::Sample> hits = probed();
    std::erase(hits, 0);
    if (hits.empty()) return {};
    std::ranges::sort(hits);
    focus = kernels::nearness_of(hits[hits.size() * 2 / 3]);  // The nearer parts draw the eye.
  }
  const std::size_t room = job_.engine().memory().budget() - source_.bytes_held();
  const double fitting = std::sqrt(static_cast<double>(room) / 6 / sizeof(kernels::Sample));
  const double side =
      std::min({1.25 * std::max(frame_.width, frame_.height) + 2, fitting, kLargestShadowMap});
  return lenses_.shadow_map(static_cast<std::int32_t>(side), focus);
}

}  // namespace lsys
