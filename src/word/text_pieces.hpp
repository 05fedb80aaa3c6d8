#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string_view>
#include <utility>
#include <vector>

#include "backends/workers.hpp"
#include "kernels/base/tiles.hpp"

namespace lsys {

/// Text that is written through a pointer. Each has a cache line to itself.
class alignas(64) TextBuffer {
 public:
  /// Where to write at most that much more. `keep` must follow.
  char* room(std::size_t bytes) {
    if (size_ + bytes > bytes_.size()) bytes_.resize(size_ + std::max(size_ / 2, bytes));
    return bytes_.data() + size_;
  }
  void keep(const char* end) { size_ = end - bytes_.data(); }
  std::string_view take() { return {bytes_.data(), std::exchange(size_, 0)}; }

 private:
  std::vector<char> bytes_;
  std::size_t size_ = 0;
};

/// Formats a run of items in pieces, side by side, and hands the pieces over in order while later
/// ones are still being formatted.
class TextPieces {
 public:
  /// Writes the items of a range at `output`, and returns the end.
  using Format = std::function<char*(kernels::Interval range, char* output)>;

  /// No item's text is longer than `longest_item`.
  TextPieces(Workers& workers, std::size_t longest_item,
             std::function<void(std::string_view)> sink);

  void add(std::size_t items, const Format& format);
  /// As `add`, where a few items are longer than `longest_item`.
  void add_uneven(std::size_t items,
                  const std::function<void(kernels::Interval range, TextBuffer& text)>& format);

 private:
  Workers& workers_;
  std::size_t longest_item_;
  std::function<void(std::string_view)> sink_;
  std::vector<TextBuffer> buffers_;
};

}  // namespace lsys
