// From coverage, shades and ink to colours.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "picture/paint.hpp"
#include "picture/palette.hpp"

namespace lsys {

/// Depth and density spread the palette over the values that the picture shows, so all its bands
/// must be counted before any is coloured.
class ShadeRange {
 public:
  explicit ShadeRange(const Frame& frame)
      : colour_mode_(frame.colour_mode),
        deepest_shade_(frame.maturity
                           ? kernels::kTopShade - static_cast<float>(frame.maturity->max_depth)
                           : 0) {}

  bool is_needed() const {
    return colour_mode_ == ColourMode::depth || colour_mode_ == ColourMode::density;
  }
  void count(const Band& band);
  /// `value` is as for `ends`.
  void count(float value, unsigned weight);

  /// The values for the two ends of the palette: sample shades, or base-2 logarithms of ink.
  std::array<float, 2> ends() const;

 private:
  std::size_t bin_at(double share) const;
  /// The mean bin of the values that lie between those shares of all that was counted.
  float mean_bin(double from, double to) const;

  ColourMode colour_mode_;
  float deepest_shade_;  // Between two generations, the deepest branches count only in part.
  std::vector<std::uint64_t> bins_ = std::vector<std::uint64_t>(1024);
};

class Colouring {
 public:
  Colouring(const Frame& frame, const ShadeRange& range);

  /// Writes one row as RGB or RGBA, with alpha not premultiplied.
  void colour_row(const Band& band, std::size_t row, std::uint8_t* output) const;

 private:
  Color blend(Color line, unsigned coverage) const;
  Color colour(kernels::Pixel pixel, std::uint64_t ink) const;

  std::size_t width_;
  ColourMode colour_mode_;
  Color background_;
  std::array<float, 2> ends_;
  Palette palette_;
  std::vector<Color> flat_;  // By a pixel's total coverage.
};

}  // namespace lsys
