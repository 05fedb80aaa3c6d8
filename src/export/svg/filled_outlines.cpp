#include "export/svg/filled_outlines.hpp"

#include <algorithm>

#include "backends/host_memory.hpp"
#include "graph/clip_outline.hpp"
#include "graph/triangulate.hpp"
#include "picture/palette.hpp"

namespace lsys {

Box box_in_view(const Frame& frame) {
  const double half_x = frame.half_reach(frame.line_width).x / frame.scale;
  const double half_y = frame.half_reach(frame.line_width).y / frame.scale;
  return {frame.center_x - half_x, frame.center_y - half_y, frame.center_x + half_x,
          frame.center_y + half_y};
}

/// Splits a long polygon in halves, which overlap by a pixel on each side so that no seam shows.
/// Triangles take quadratic time, so they are used only for an outline that halving hardly
/// shortens.
void FilledOutlines::add_in_pieces(const Polygon& polygon, const Box& box) {
  const kernels::Vector3 across =
      box.width() > box.height() ? kernels::Vector3{1, 0, 0} : kernels::Vector3{0, 1, 0};
  const double middle = across.dot({box.center_x(), box.center_y(), 0});
  const double pixel = 1 / frame_.scale;
  const std::array halves{clipped_outline(polygon.corners, across, middle + pixel),
                          clipped_outline(polygon.corners, across * -1, pixel - middle)};
  const std::size_t whole = polygon.corners.size();
  if (std::max(halves[0].size(), halves[1].size()) < whole &&
      halves[0].size() + halves[1].size() < whole + whole / 4) {
    for (const auto& half : halves) add({half, polygon.colour}, /*is_piece=*/true);
    return;
  }
  triangulate({polygon.corners.begin(), polygon.corners.end()}, [&](auto a, auto b, auto c) {
    add({std::array{a, b, c}, polygon.colour});
  });
}

void FilledOutlines::add(const Polygon& polygon, bool is_piece) {
  const std::size_t size = polygon.corners.size();
  Box box;
  for (const auto& [x, y, z] : polygon.corners) box = box + Box{x, y, x, y};
  if (size < 3 || !box.meets(view_)) return;
  if (size > 4 * kMostPathPoints) return add_in_pieces(polygon, box);
  if (blocks_.empty() || blocks_.back().size() + size > blocks_.back().capacity())
    reserve_huge_pages(blocks_.emplace_back(), std::max(size, block_corners_));
  std::vector<kernels::Vector2>& block = blocks_.back();
  outlines_.push_back({block.data() + block.size(), static_cast<std::uint32_t>(size),
                       static_cast<std::uint8_t>(polygon_shade(frame_, polygon.colour)), is_piece});
  for (const auto& [x, y, z] : polygon.corners) block.push_back({x, y});
  corners_ += size;
}

void FilledOutlines::clear() {
  outlines_.clear();
  blocks_.clear();
  corners_ = 0;
}

}  // namespace lsys
