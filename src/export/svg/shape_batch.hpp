#pragma once

#include <vector>

#include "export/svg/path_writer.hpp"

namespace lsys {

/// Takes lines and polygons one by one, in the order that they are painted, and hands them to the
/// writer many at a time.
class ShapeBatch {
 public:
  ShapeBatch(const Frame& frame, PathWriter& writer)
      : writer_(writer), outlines_(frame, kMostShapes) {}

  void add(const ShadedLine& line) {
    entries_.push_back({line, kNoOutline});
    if (entries_.size() >= kMostShapes) flush();
  }

  void add(const Polygon& polygon) {
    std::size_t next = outlines_.all().size();
    outlines_.add(polygon);
    for (; next < outlines_.all().size(); ++next) entries_.push_back({{}, next});
    if (outlines_.bytes() > 4 * kMostShapes * sizeof(kernels::Vector2)) flush();
  }

  void flush() {
    writer_.add(entries_.size(), [&](std::size_t i) {
      const auto& [line, outline] = entries_[i];
      return SvgShape{line, outline == kNoOutline ? nullptr : &outlines_.all()[outline]};
    });
    entries_.clear();
    outlines_.clear();
  }

 private:
  static constexpr std::size_t kMostShapes = 1 << 15;
  static constexpr std::size_t kNoOutline = SIZE_MAX;

  struct Entry {
    ShadedLine line;
    std::size_t outline;
  };

  PathWriter& writer_;
  FilledOutlines outlines_;
  std::vector<Entry> entries_;
};

}  // namespace lsys
