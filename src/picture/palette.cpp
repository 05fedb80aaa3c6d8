#include "picture/palette.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace lsys {
namespace {

/// A colour in Oklab, where distance matches what the eye sees.
struct Lab {
  double lightness, a, b;
};

/// A sweep through Oklab's polar coordinates. Hues are in degrees.
struct Ramp {
  double from_lightness, to_lightness;
  double from_hue, to_hue;
  double end_chroma, middle_chroma;
};

std::array<double, 3> to_linear_rgb(const Lab& lab) {
  const auto cube = [](double value) { return value * value * value; };
  const double l = cube(lab.lightness + 0.3963377774 * lab.a + 0.2158037573 * lab.b);
  const double m = cube(lab.lightness - 0.1055613458 * lab.a - 0.0638541728 * lab.b);
  const double s = cube(lab.lightness - 0.0894841775 * lab.a - 1.2914855480 * lab.b);
  return {4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
          -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
          -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s};
}

Color to_color(const Lab& lab) {
  const auto encode = [](double linear) {
    linear = std::clamp(linear, 0.0, 1.0);
    const double value =
        linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
    return static_cast<std::uint8_t>(std::lround(value * 255));
  };
  const auto [red, green, blue] = to_linear_rgb(lab);
  return {encode(red), encode(green), encode(blue)};
}

Lab point_on(const Ramp& ramp, double t) {
  const double hue = std::lerp(ramp.from_hue, ramp.to_hue, t) * std::numbers::pi / 180;
  const double chroma = std::lerp(ramp.end_chroma, ramp.middle_chroma, 4 * t * (1 - t));
  return {std::lerp(ramp.from_lightness, ramp.to_lightness, t), chroma * std::cos(hue),
          chroma * std::sin(hue)};
}

Palette sample_evenly(const Ramp& ramp) {
  constexpr std::size_t kSteps = 512;
  std::vector<double> distances{0};
  Lab previous = point_on(ramp, 0);
  for (std::size_t step = 1; step <= kSteps; ++step) {
    const Lab lab = point_on(ramp, static_cast<double>(step) / kSteps);
    distances.push_back(distances.back() + std::hypot(lab.lightness - previous.lightness,
                                                      lab.a - previous.a, lab.b - previous.b));
    previous = lab;
  }
  Palette palette;
  std::size_t step = 0;
  for (std::size_t entry = 0; entry < palette.size(); ++entry) {
    const double wanted = distances.back() * static_cast<double>(entry) / 255;
    while (step + 1 < kSteps && distances[step + 1] < wanted) ++step;
    const double part = (wanted - distances[step]) / (distances[step + 1] - distances[step]);
    palette[entry] = to_color(point_on(ramp, (static_cast<double>(step) + part) / kSteps));
  }
  return palette;
}

/// Between two generations, segments that have just been born take up little of the gradient.
Palette by_weighted_place(const Palette& even, const Frame& frame) {
  if (!frame.maturity || (frame.shades_by_view && frame.zoom > 1)) return even;
  Palette palette;
  std::ranges::transform(frame.maturity->places, palette.begin(),
                         [&](float place) { return even[std::lround(place * 255)]; });
  return palette;
}

Ramp ramp_of(Gradient gradient, bool dark) {
  switch (gradient) {
    case Gradient::sunset:  // Indigo, through magenta, to gold.
      return {dark ? 0.42 : 0.30, dark ? 0.92 : 0.84, 268, 452, 0.14, 0.20};
    case Gradient::forest:  // Bark to leaf.
      return dark ? Ramp{0.48, 0.92, 45, 150, 0.11, 0.14} : Ramp{0.27, 0.76, 50, 148, 0.07, 0.13};
    case Gradient::ocean:
      return {dark ? 0.42 : 0.26, dark ? 0.93 : 0.82, 275, 165, 0.11, 0.12};
    case Gradient::ember:
      return {dark ? 0.42 : 0.26, dark ? 0.94 : 0.84, 5, 95, 0.12, 0.19};
    case Gradient::rainbow:
      return {dark ? 0.60 : 0.48, dark ? 0.80 : 0.72, 310, 25, 0.18, 0.13};
    default:
      return {dark ? 0.40 : 0.15, dark ? 0.98 : 0.80, 0, 0, 0, 0};
  }
}

}  // namespace

Palette make_palette(const Frame& frame) {
  const bool dark = frame.is_dark();
  switch (frame.colour_mode) {
    case ColourMode::path:
      return by_weighted_place(
          sample_evenly(ramp_of(frame.gradient.value_or(Gradient::sunset), dark)), frame);
    case ColourMode::depth:
      return sample_evenly(ramp_of(frame.gradient.value_or(Gradient::forest), dark));
    case ColourMode::density:
      if (frame.gradient) return sample_evenly(ramp_of(*frame.gradient, dark));
      // Ink gathers on paper, and light in the dark.
      return sample_evenly(dark ? Ramp{0.32, 0.97, 285, 460, 0.08, 0.20}
                                : Ramp{0.86, 0.20, 165, 290, 0.08, 0.10});
    default:
      Palette flat;
      flat.fill(frame.color);
      if (frame.colour_mode == ColourMode::turtle)
        std::ranges::copy(frame.turtle_colours, flat.begin());
      return flat;
  }
}

}  // namespace lsys
