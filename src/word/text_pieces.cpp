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
  constexpr std::size_t kPieceBytes = 1 << 20;
  const kernels::Tiling pieces{items, std::max<std::size_t>(kPieceBytes / longest_item_, 1)};
  std::vector<std::string_view> texts(buffers_.size());
  workers_.in_order(
      pieces.tiles(),
      [&](std::size_t piece, std::size_t slot) {
        std::vector<char>& buffer = buffers_[slot];
        buffer.resize(std::max(buffer.size(), std::min(items, pieces.size) * longest_item_));
        texts[slot] = {buffer.data(), format(pieces[piece], buffer.data())};
      },
      [&](std::size_t slot) { sink_(texts[slot]); });
}

}  // namespace lsys
