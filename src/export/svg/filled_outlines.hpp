#pragma once

#include <memory>
#include <span>
#include <vector>

#include "geometry/polygons.hpp"
#include "scene/frame.hpp"

namespace lsys {

/// Keeps an element's points far below the 10 MB that libxml2 takes in one attribute.
inline constexpr std::uint64_t kMostPathPoints = 1 << 15;

/// One polygon element of an SVG.
struct FilledOutline {
  const kernels::Vector2* first;
  std::uint32_t size;
  std::uint8_t shade;
  bool is_piece;  ///< Of a polygon that has too many corners for one element.

  std::span<const kernels::Vector2> corners() const { return {first, size}; }
};

/// The part of the world that can leave ink on a picture's page.
Box box_in_view(const Frame& frame);

/// Polygons as they go into an SVG: flat, only those in view, and the longest in pieces.
class FilledOutlines {
 public:
  /// `block_corners` is how many it makes room for at a time.
  FilledOutlines(const Frame& frame, std::size_t block_corners)
      : frame_(frame), view_(box_in_view(frame)), block_corners_(block_corners) {}

  void add(const Polygon& polygon, bool is_piece = false);
  void clear();

  std::span<const FilledOutline> all() const { return outlines_; }
  std::size_t bytes() const { return corners_ * sizeof(kernels::Vector2) + 2 * all().size_bytes(); }

 private:
  void add_in_pieces(const Polygon& polygon, const Box& box);

  const Frame& frame_;
  Box view_;
  std::size_t block_corners_;
  std::vector<FilledOutline> outlines_;
  std::vector<std::vector<kernels::Vector2>> blocks_;  // None grows beyond its first capacity.
  std::size_t corners_ = 0;
};

}  // namespace lsys
