// The true picture of a figure: each pixel is the mean, over its square, of what is in front, or in
// a flat figure of what is drawn last. It shares no code with the renderer.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "oracle/book.hpp"

namespace oracle {

/// A square view with parallel rays, in the terms of the command line.
struct Shot {
  int side;
  std::array<double, 2> center;
  double scale;
  std::optional<std::array<double, 2>> camera;  ///< Unset for a flat figure.
  std::vector<std::array<double, 3>> colours;   ///< By the turtle's index, from 0 to 255.
};

/// A square view from a point, with y up.
struct EyeShot {
  struct Ground {
    Point to_sun;
    std::array<double, 3> sunlit, shaded;
  };

  int side;
  Point eye, look_at;
  double field;  ///< In degrees.
  std::vector<std::array<double, 3>> colours;
  std::optional<Ground> ground{};  ///< The plane y = 0, from which rays are cast to the sun.
};

/// Red, green and blue times alpha, and then alpha, each from 0 to 255. In rows from the top.
using Premultiplied = std::vector<std::array<double, 4>>;

/// Centres the shot on the figure, and scales it to show all of it.
void aim_at(const Solid& solid, Shot& shot);

/// By 36 point samples a pixel. Every tube must have a width in steps, and every polygon be plane.
Premultiplied true_picture(const Solid& solid, const Shot& shot);

/// The same, by a ray from the eye through each point.
Premultiplied true_picture(const Solid& solid, const EyeShot& shot);

Premultiplied premultiplied(std::span<const std::uint8_t> rgba);

/// Averages each square of `factor` pixels of a square picture.
Premultiplied scaled_down(const Premultiplied& picture, int factor);

/// Mean absolute differences, out of 255.
struct Errors {
  double colour;
  double coverage;
};

/// Over the blocks of 8x8 pixels in which either square picture has ink.
Errors block_errors(const Premultiplied& one, const Premultiplied& other);

}  // namespace oracle
