#include "geometry/bookmarks.hpp"

#include <algorithm>

namespace lsys {

void Bookmarks::want(std::vector<kernels::Interval> ranges) {
  wanted_ = std::move(ranges);
  std::ranges::reverse(wanted_);
}

kernels::Interval Bookmarks::select(std::uint64_t count) {
  const std::uint64_t first = std::exchange(passed_, passed_ + count);
  if (wanted_.empty() || wanted_.back().begin >= passed_) return {0, 0};
  selected_ = std::max(wanted_.back().begin, first);
  std::uint64_t end = 0;
  while (!wanted_.empty() && wanted_.back().begin < passed_) {
    end = std::min(wanted_.back().end, passed_);
    if (wanted_.back().end > passed_) break;
    wanted_.pop_back();
  }
  return {selected_ - first, end - first};
}

void Bookmarks::walk(WordStream& word, Walker& turtle) {
  for (rewind(); !wanted_.empty();) {
    const auto after =
        std::ranges::upper_bound(places_, wanted_.back().begin, {}, &Place::segments);
    if (after != places_.begin() && after[-1].segments > passed_) {
      word.resume(after[-1].word);
      turtle.restore(after[-1].turtle);
      passed_ = after[-1].segments;
    }
    const kernels::Modules chunk = word.next();
    if (chunk.symbols.empty()) return;
    turtle.walk(chunk);
    const double bytes = bytes_ + static_cast<double>(word.bookmark_bytes());
    const bool is_new = places_.empty() || passed_ > places_.back().segments;
    if (!is_new || bytes > bytes_per_segment_ * static_cast<double>(passed_)) continue;
    places_.push_back({passed_, word.bookmark(), turtle.save()});
    bytes_ = bytes + static_cast<double>(places_.back().turtle.size());
  }
}

}  // namespace lsys
