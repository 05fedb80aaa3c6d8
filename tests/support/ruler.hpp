// A figure whose every segment is known, and its arrays on a card.
#pragma once

#include <gtest/gtest.h>

#include <array>
#include <vector>

#include "lsys/device.hpp"

namespace lsys::test {

using RulerLine = Segment<float>;
using RulerArray = DeviceSegments<RulerLine>;

/// Segment i goes from (i, 0) to (i + 1, 0).
inline System ruler(std::uint32_t doublings) {
  System system = parse_system("axiom: F\nheading: 0\nF -> FF", "ruler.lsys");
  system.iterations = doublings;
  return system;
}

/// Checks that the lines go on from `next`, and moves that past them.
inline void expect_ruler(std::span<const RulerLine> lines, float& next) {
  for (const auto& [x0, y0, x1, y1] : lines) {
    ASSERT_EQ((std::array{x0, y0, x1, y1}), (std::array{next, 0.0F, next + 1, 0.0F}));
    ++next;
  }
}

inline std::vector<RulerArray> arrays_of(const System& system, std::size_t rows,
                                         const Options& options = {}) {
  std::vector<RulerArray> arrays;
  stream_device_segments<RulerLine>(
      system, [&](const RulerArray& array) { arrays.push_back(array); }, options, {.rows = rows});
  return arrays;
}

inline std::vector<RulerLine> downloaded(const DeviceArray& memory, std::size_t count) {
  std::vector<RulerLine> lines(count);
  memory.download(lines.data());
  return lines;
}

}  // namespace lsys::test
