#include "export/svg/back_to_front.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <future>
#include <numeric>

#include "backends/host_memory.hpp"

namespace lsys {
namespace {

struct ShapeInDepth {
  std::uint32_t depth;  ///< A float, with its bits changed so that they sort as it does.
  std::uint32_t index;  ///< The polygons come first.
};

class NoRoomToSort : public std::exception {};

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

}  // namespace

bool add_back_to_front(Job& job, const Frame& frame, PathWriter& writer) {
  constexpr std::size_t kBytesToSort = 2 * sizeof(ShapeInDepth);
  // Half is left for the engine, and for the slack of growing arrays.
  double room = std::min(static_cast<double>(job.options().memory) / 2, 0x1p36);
  room -= job.segments().get_d() * (sizeof(ShadedLine) + kBytesToSort);
  if (room < 0) return false;

  const double middle = job.figure().outline().pivot.z;
  const double per_size = 1 / std::max(job.figure().outline().radius, 1e-300);
  const std::size_t segments = job.segments().get_ui();
  std::vector<ShapeInDepth> shapes;
  reserve_huge_pages(shapes, 2 * segments);
  const auto add_shape = [&](double z) {
    shapes.push_back({in_sorting_order(static_cast<float>((z - middle) * per_size)),
                      static_cast<std::uint32_t>(shapes.size())});
  };
  // The first touch of this memory costs about as much as filling it, so a spare core does that.
  auto fresh_lines = std::async(
      job.workers().pays_for(segments) ? std::launch::async : std::launch::deferred, [segments] {
        std::vector<ShadedLine> lines;
        reserve_huge_pages(lines, segments);
        lines.resize(segments);
        return lines;
      });
  FilledOutlines filled(frame,
                        std::min<std::size_t>(job.options().memory / 1024, 4 * segments + 4096));
  try {
    job.figure().stream_polygons(true, [&](const Polygon& polygon) {
      filled.add(polygon);
      if (static_cast<double>(filled.bytes() + filled.all().size() * kBytesToSort) > room)
        throw NoRoomToSort();
      double sum = 0;
      for (const kernels::Vector3& corner : polygon.corners) sum += corner.z;
      while (shapes.size() < filled.all().size())
        add_shape(sum / static_cast<double>(polygon.corners.size()));
    });
  } catch (const NoRoomToSort&) {
    return false;
  }

  std::vector<ShadedLine> lines = fresh_lines.get();
  std::size_t filled_lines = 0;
  const SegmentShader shader(job, frame);
  job.figure().stream<Segment3<double>>(
      {.with_attributes = true},
      [&](const auto& chunk) {
        for (std::size_t i = 0; i < chunk.lines.size(); ++i) {
          const auto [x0, y0, z0, x1, y1, z1] = chunk.lines[i];
          add_shape(z0 / 2 + z1 / 2);
          lines.at(filled_lines) = {{x0, y0, x1, y1},
                                    entry_for(shader.shade(filled_lines, chunk.attributes[i])),
                                    chunk.attributes[i].width};
          ++filled_lines;
        }
      },
      {.seen_by_camera = true});

  sort_by_depth(shapes);
  const std::span<const FilledOutline> outlines = filled.all();
  writer.add(shapes.size(), [&](std::size_t i) {
    // Sorted shapes lie all over memory. So a shape's record is prefetched well ahead, and an
    // outline's corners a little later.
    const auto ahead = [&](std::size_t by) {
      return shapes[std::min(i + by, shapes.size() - 1)].index;
    };
    if (const std::size_t far = ahead(24); far < outlines.size()) {
      __builtin_prefetch(&outlines[far]);
    } else {
      __builtin_prefetch(&lines[far - outlines.size()]);
      __builtin_prefetch(&lines[far - outlines.size()].width);
    }
    if (const std::size_t near = ahead(10); near < outlines.size()) {
      __builtin_prefetch(outlines[near].first);
      __builtin_prefetch(&outlines[near].corners().back());
    }
    const std::size_t index = shapes[i].index;
    return index < outlines.size() ? SvgShape{.outline = &outlines[index]}
                                   : SvgShape{lines[index - outlines.size()]};
  });
  return true;
}

}  // namespace lsys
