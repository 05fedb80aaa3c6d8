// Shapes are listed from the nearest on, and painted in reverse. A depth buffer tells which shapes
// are seen in front of each, and those are listed first. Where that leads round in a circle, one of
// the circle is cut, as by Newell, Newell and Sancha (1972).
#include "export/svg/back_to_front.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "backends/host_memory.hpp"
#include "export/svg/clipped_view.hpp"
#include "export/svg/front_map.hpp"

namespace lsys {
namespace {

using ShapeId = SeenShapes::Id;

constexpr std::size_t kBytesToSort = 24;  // For each shape, beside the shape itself.

struct ShapeInDepth {
  std::uint32_t depth;  ///< A float, with its bits changed so that they sort as it does.
  ShapeId id;
};

std::uint32_t in_sorting_order(float depth) {
  const auto bits = std::bit_cast<std::uint32_t>(depth + 0.0F);  // -0 becomes 0.
  return bits >> 31 != 0 ? ~bits : bits | 1U << 31;
}

/// A radix sort, from the lowest digit up. It is stable.
void sort_by_depth(std::vector<ShapeInDepth>& shapes) {
  constexpr unsigned kDigitBits = 11;
  constexpr unsigned kDigits = 3;
  const auto digit_of = [](ShapeInDepth shape, unsigned digit) {
    return shape.depth >> digit * kDigitBits & ((1U << kDigitBits) - 1);
  };
  std::array<std::array<std::uint32_t, 1U << kDigitBits>, kDigits> places{};
  for (const ShapeInDepth shape : shapes) {
    for (unsigned digit = 0; digit < kDigits; ++digit) ++places[digit][digit_of(shape, digit)];
  }
  std::vector<ShapeInDepth> sorted;
  reserve_huge_pages(sorted, shapes.size());
  sorted.resize(shapes.size());
  for (unsigned digit = 0; digit < kDigits; ++digit) {
    std::exclusive_scan(places[digit].begin(), places[digit].end(), places[digit].begin(), 0U);
    for (const ShapeInDepth shape : shapes) sorted[places[digit][digit_of(shape, digit)]++] = shape;
    shapes.swap(sorted);
  }
}

void check_room(const Scene& scene, const SeenShapes& shapes) {
  if (shapes.bytes() + shapes.size() * kBytesToSort >
      std::min(scene.options().memory, std::size_t{1} << 37))
    throw kernels::OverBudget(
        "the shapes of a 3D SVG, which go back to front. A PNG, or --shade flat, needs little");
}

class DepthSort {
 public:
  DepthSort(Scene& scene, SeenShapes& shapes)
      : scene_(scene), shapes_(shapes), fronts_(shapes, middle_), states_(shapes.size()) {}

  std::vector<ShapeId> from_the_front() {
    std::vector<ShapeInDepth> sorted;
    reserve_huge_pages(sorted, shapes_.size());
    for (ShapeId id = 0; id < shapes_.size(); ++id) {
      const auto [far, near] = shapes_.depths_of(id);
      const double depth = ((far + near) / 2 - middle_) / shapes_.pixel();
      sorted.push_back({in_sorting_order(static_cast<float>(depth)), id});
    }
    sort_by_depth(sorted);
    std::ranges::reverse(sorted);
    for (const ShapeInDepth& next : sorted) {
      poll();
      fronts_.add(next.id);
    }
    for (const ShapeInDepth& next : sorted) list_after_its_covers(next.id);
    return std::move(listed_);
  }

 private:
  using Cover = FrontMap::Cover;

  /// A paused shape has been open, and keeps the covers that it still waits for.
  enum class State : std::uint8_t { fresh, open, paused, cut, listed };

  struct Open {
    ShapeId id;
    std::vector<Cover> covers;  ///< The last is the next open shape.
  };

  void poll() {
    if (++steps_ % 256 == 0) scene_.poll();
  }

  void list_after_its_covers(ShapeId whole) {
    for (unlisted_.assign(1, whole); !unlisted_.empty();) {
      const ShapeId id = unlisted_.back();
      if (states_[id] != State::cut && states_[id] != State::listed) {
        for (open(id); !open_.empty(); poll()) step();
        continue;
      }
      unlisted_.pop_back();
      for (ShapeId i = 0; states_[id] == State::cut && i < pieces_[id].count; ++i)
        unlisted_.push_back(pieces_[id].first + i);
    }
  }

  void step() {
    Open& last = open_.back();
    if (last.covers.empty()) {
      states_[last.id] = State::listed;
      listed_.push_back(last.id);
      return open_.pop_back();
    }
    const ShapeId next = last.covers.back().id;
    if (states_[next] == State::open) return break_circle(next);
    if (states_[next] == State::fresh || states_[next] == State::paused) return open(next);
    last.covers.pop_back();
    if (states_[next] == State::cut) find_covers(last, shapes_.box_of(next), pieces_[next].first);
  }

  void open(ShapeId id) {
    open_.push_back({id, {}});
    if (std::exchange(states_[id], State::open) == State::paused) {
      open_.back().covers = std::move(paused_.extract(id).mapped());
    } else {
      find_covers(open_.back(), shapes_.view(), 0);
    }
  }

  void find_covers(Open& shape, const Box& box, ShapeId first) {
    const auto matters = [&](ShapeId id) {
      return states_[id] != State::listed && id >= first && !shapes_.look_alike(id, shape.id);
    };
    fronts_.find_covers(shape.id, box, matters, shape.covers);
  }

  /// Each of the open shapes from `first` on is covered by the next, and the last by `first`.
  void break_circle(ShapeId first) {
    const auto start = std::ranges::find(open_.rbegin(), open_.rend(), first, &Open::id).base() - 1;
    const std::span circle(start, open_.end());
    const auto is_slight = [](const Cover& cover) { return cover.is_close || cover.samples < 2; };
    Open& weakest = *std::ranges::min_element(circle, {}, [&](const Open& shape) {
      return std::pair(!is_slight(shape.covers.back()), shape.covers.back().samples);
    });
    if (!is_slight(weakest.covers.back())) {
      const Open& longest = *std::ranges::max_element(
          circle, {}, [&](const Open& shape) { return shapes_.length_to_halve(shape.id); });
      const SeenShapes::Cut cut =
          circle.size() == 2 ? shapes_.separate(first, open_.back().id) : shapes_.halve(longest.id);
      if (cut.pieces.count > 0) return replace(cut);
    }
    weakest.covers.pop_back();
    pause_after(weakest.id);
  }

  void replace(const SeenShapes::Cut& cut) {
    check_room(scene_, shapes_);
    fronts_.replace(cut.whole, cut.pieces);
    pause_after(cut.whole);
    open_.pop_back();
    states_.resize(shapes_.size());
    states_[cut.whole] = State::cut;
    pieces_[cut.whole] = cut.pieces;
  }

  void pause_after(ShapeId id) {
    for (; open_.back().id != id; open_.pop_back()) {
      states_[open_.back().id] = State::paused;
      paused_[open_.back().id] = std::move(open_.back().covers);
    }
  }

  Scene& scene_;
  double middle_ = scene_.overview().pivot.z;
  SeenShapes& shapes_;
  FrontMap fronts_;
  std::vector<State> states_;  // By shape.
  std::vector<Open> open_;
  std::unordered_map<ShapeId, std::vector<Cover>> paused_;
  std::unordered_map<ShapeId, SeenShapes::Pieces> pieces_;
  std::vector<ShapeId> unlisted_;  // Of the pieces of one shape.
  std::vector<ShapeId> listed_;
  std::uint64_t steps_ = 0;
};

}  // namespace

void add_back_to_front(Scene& scene, const Frame& frame, ShapeBatch& batch) {
  SeenShapes shapes(frame);
  const auto add_polygon = [&](const Polygon& polygon) {
    shapes.add(polygon);
    check_room(scene, shapes);
  };
  const auto add_line = [&](const Segment3<double>& line, int shade, float width) {
    shapes.add(line, shade, width);
    check_room(scene, shapes);
  };
  if (ClippedView::is_needed(scene, frame)) {
    const ClippedView view(scene, frame);
    view.stream_polygons(add_polygon);
    view.stream_lines(add_line);
  } else {
    scene.stream_outlines(true, add_polygon);
    const SegmentShader shader(scene, frame);
    std::uint64_t index = 0;
    scene.stream<Segment3<double>>({.with_attributes = true},
                                   [&](const auto& chunk) {
                                     for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
                                       const kernels::Attributes& attributes = chunk.attributes[i];
                                       add_line(chunk.lines[i],
                                                entry_for(shader.shade(index++, attributes)),
                                                attributes.width);
                                     }
                                   },
                                   {.seen_by_camera = true});
  }

  std::vector<ShapeId> listed = DepthSort(scene, shapes).from_the_front();
  std::ranges::reverse(listed);
  for (const ShapeId id : listed) shapes.write(id, batch);
}

}  // namespace lsys
