#pragma once

#include <cstddef>
#include <functional>
#include <string_view>
#include <vector>

#include "backends/workers.hpp"
#include "kernels/base/tiles.hpp"

namespace lsys {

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

 private:
  Workers& workers_;
  std::size_t longest_item_;
  std::function<void(std::string_view)> sink_;
  std::vector<std::vector<char>> buffers_;
};

}  // namespace lsys
