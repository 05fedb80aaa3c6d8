#include "picture/colouring.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

namespace lsys {
namespace {

using kernels::Pixel;

constexpr unsigned kFullPixel = 4 * kernels::kFullCoverage;
constexpr float kBinsPerOctave = 16;
// The palette of `density` spans at least this many doublings. An even figure then looks even,
// rather than have its noise stretched over the whole palette.
constexpr float kFewestOctaves = 6;

unsigned coverage_of(Pixel pixel) {
  return ((pixel >> 8 & 0x7F * kernels::kEachSample) * kernels::kEachSample) >> 48;
}

/// Ink per covered area, so that the rim of a line takes the colour of its middle.
float log_density(std::uint64_t ink, unsigned coverage) {
  return std::log2(1 + static_cast<float>(ink) * kFullPixel / static_cast<float>(coverage));
}

std::size_t entry_between(std::array<float, 2> ends, float value) {
  return std::lround(255 * std::clamp((value - ends[0]) / (ends[1] - ends[0]), 0.0F, 1.0F));
}

}  // namespace

void ShadeRange::count(const Band& band) {
  for (std::size_t i = 0; i < band.pixels.size(); ++i) {
    const Pixel pixel = band.pixels[i];
    const unsigned coverage = coverage_of(pixel);
    if (coverage == 0) continue;
    if (colour_mode_ == ColourMode::density) {
      count(log_density(band.ink[i], coverage), coverage);
    } else {
      unsigned sum = 0;
      for (int bit = 0; bit < 64; bit += 16)
        sum += (pixel >> bit & 0xFF) * (pixel >> bit >> 8 & 0x7F);
      count(static_cast<float>(sum) / static_cast<float>(coverage), coverage);
    }
  }
}

void ShadeRange::count(float value, unsigned weight) {
  if (weight == 0) return;
  const float bin =
      colour_mode_ == ColourMode::density ? value * kBinsPerOctave : std::round(value);
  bins_[std::min(static_cast<std::size_t>(bin), bins_.size() - 1)] += weight;
}

std::size_t ShadeRange::bin_at(double share) const {
  const auto total =
      static_cast<double>(std::accumulate(bins_.begin(), bins_.end(), std::uint64_t{0}));
  double below = 0;
  for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
    below += static_cast<double>(bins_[bin]);
    if (bins_[bin] > 0 && below >= share * total) return bin;
  }
  return 0;
}

float ShadeRange::mean_bin(double from, double to) const {
  const auto total =
      static_cast<double>(std::accumulate(bins_.begin(), bins_.end(), std::uint64_t{0}));
  double below = 0;
  double sum = 0;
  for (std::size_t bin = 0; bin < bins_.size() && total > 0; ++bin) {
    const double first = std::exchange(below, below + static_cast<double>(bins_[bin]) / total);
    sum += static_cast<double>(bin) * std::max(std::min(below, to) - std::max(first, from), 0.0);
  }
  return static_cast<float>(sum / (to - from));
}

std::array<float, 2> ShadeRange::ends() const {
  const auto at = [&](double share) { return static_cast<float>(bin_at(share)); };
  if (colour_mode_ == ColourMode::depth) {
    // Means of the two tails change gradually in a zoom, where single depths would come and go.
    const float shallowest = mean_bin(0.99, 1);
    return {shallowest, std::min(std::max(mean_bin(0, 0.06), deepest_shade_), shallowest - 1)};
  }
  if (colour_mode_ != ColourMode::density) return {0, 255};
  const float densest = at(0.998) / kBinsPerOctave;
  return {std::min(at(0.03) / kBinsPerOctave, densest - kFewestOctaves), densest};
}

Colouring::Colouring(const Frame& frame, const ShadeRange& range)
    : width_(frame.width),
      colour_mode_(frame.colour_mode),
      background_(frame.background),
      ends_(range.ends()),
      palette_(make_palette(frame)) {
  if (colour_mode_ == ColourMode::depth) {
    const Palette by_depth = palette_;
    for (std::size_t shade = 0; shade < palette_.size(); ++shade) {
      palette_[shade] = by_depth[entry_between(ends_, static_cast<float>(shade))];
    }
  }
  for (unsigned coverage = 0; coverage <= kFullPixel; ++coverage) {
    flat_.push_back(blend(frame.color, coverage));
  }
}

Color Colouring::blend(Color line, unsigned coverage) const {
  const auto mix = [&](unsigned over, unsigned under) {
    return static_cast<std::uint8_t>(
        (over * coverage + under * (kFullPixel - coverage) + kFullPixel / 2) / kFullPixel);
  };
  if (background_.alpha != 255) return {line.red, line.green, line.blue, mix(255, 0)};
  return {mix(line.red, background_.red), mix(line.green, background_.green),
          mix(line.blue, background_.blue)};
}

Color Colouring::colour(Pixel pixel, std::uint64_t ink) const {
  const unsigned coverage = coverage_of(pixel);
  if (coverage == 0 || colour_mode_ == ColourMode::flat) return flat_[coverage];
  if (colour_mode_ == ColourMode::density) {
    return blend(palette_[entry_between(ends_, log_density(ink, coverage))], coverage);
  }
  std::array<unsigned, 3> sum{};
  for (int bit = 0; bit < 64; bit += 16) {
    const Color sample = palette_[pixel >> bit & 0xFF];
    const unsigned weight = pixel >> bit >> 8 & 0x7F;
    sum = {sum[0] + weight * sample.red, sum[1] + weight * sample.green,
           sum[2] + weight * sample.blue};
  }
  const auto mean = [&](unsigned total) {
    return static_cast<std::uint8_t>((total + coverage / 2) / coverage);
  };
  return blend({mean(sum[0]), mean(sum[1]), mean(sum[2])}, coverage);
}

void Colouring::colour_row(const Band& band, std::size_t row, std::uint8_t* output) const {
  const bool with_alpha = background_.alpha != 255;
  for (std::size_t i = row * width_; i < (row + 1) * width_; ++i) {
    const Color color = colour(band.pixels[i], band.ink.empty() ? 0 : band.ink[i]);
    *output++ = color.red;
    *output++ = color.green;
    *output++ = color.blue;
    if (with_alpha) *output++ = color.alpha;
  }
}

}  // namespace lsys
