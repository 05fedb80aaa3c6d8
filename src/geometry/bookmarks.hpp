// Places in a figure from which it can be derived again, without all that comes before.
#pragma once

#include <vector>

#include "backends/turtle_passes.hpp"
#include "word/word_stream.hpp"

namespace lsys {

class Bookmarks {
 public:
  /// It takes about that many bytes of the host's memory, over that many segments.
  Bookmarks(std::size_t bytes, double segments)
      : bytes_per_segment_(static_cast<double>(bytes) / std::max(segments, 1.0)) {}

  /// The next trace needs only these segments, in order. The first trace must be of them all.
  void want(std::vector<kernels::Interval> ranges);

  /// For the trace's target: which of the next `count` segments to emit. It may include some that
  /// are not wanted, between those that are.
  kernels::Interval select(std::uint64_t count);

  /// The number of the first segment that was last selected.
  std::uint64_t selected() const { return selected_; }

  /// For a trace that keeps no places, and so starts at the first segment.
  void rewind() { passed_ = 0; }

  /// Walks the chunks that hold what is wanted, and those on the way from the nearest bookmark.
  void walk(WordStream& word, Walker& turtle);

 private:
  struct Place {
    std::uint64_t segments;
    WordStream::Bookmark word;
    std::vector<std::byte> turtle;
  };

  double bytes_per_segment_;
  std::vector<Place> places_;
  double bytes_ = 0;
  std::vector<kernels::Interval> wanted_{{0, ~std::size_t{0}}};  // The next is last.
  std::uint64_t passed_ = 0;
  std::uint64_t selected_ = 0;
};

}  // namespace lsys
