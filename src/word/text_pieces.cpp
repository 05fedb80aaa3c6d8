#include "word/text_pieces.hpp"

#include <algorithm>
#include <utility>

namespace lsys {

TextPieces::TextPieces(Workers& workers, std::size_t longest_item,
                       std::function<void(std::string_view)> sink)
    : workers_(workers),
      longest_item_(longest_item),
      sink_(std::move(sink)),
      buffers_(workers.slots()) {}

void TextPieces::add(std::size_t items, const Format& format) {
  add_uneven(items, [&](kernels::Interval range, TextBuffer& text) {
    text.keep(format(range, text.room((range.end - range.begin) * longest_item_)));
  });
}

void TextPieces::add_uneven(std::size_t items,
                            const std::function<void(kernels::Interval, TextBuffer&)>& format) {
  constexpr std::size_t kPieceBytes = 1 << 20;
  const kernels::Tiling pieces{items, std::max<std::size_t>(kPieceBytes / longest_item_, 1)};
  workers_.in_order(
      pieces.tiles(),
      [&](std::size_t piece, std::size_t slot) { format(pieces[piece], buffers_[slot]); },
      [&](std::size_t slot) { sink_(buffers_[slot].take()); });
}

}  // namespace lsys
