// Tables that give each token a run of items, on the host and on a device.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/memory.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys {

template <class Item>
struct Pieces {
  std::vector<kernels::Piece> pieces;
  std::vector<Item> items;

  std::size_t size() const { return pieces.size(); }

  std::span<const Item> operator[](std::size_t token) const {
    return std::span(items).subspan(pieces[token].first, pieces[token].length);
  }

  std::size_t longest() const {
    std::uint32_t length = 0;
    for (const kernels::Piece piece : pieces) length = std::max(length, piece.length);
    return length;
  }

  void clear() {
    pieces.clear();
    items.clear();
  }

  /// Starts the piece of the next token.
  void add(std::span<const Item> run = {}) {
    pieces.push_back({static_cast<std::uint32_t>(items.size()), 0});
    extend(run);
  }

  void extend(std::span<const Item> run) {
    items.insert(items.end(), run.begin(), run.end());
    pieces.back().length += static_cast<std::uint32_t>(run.size());
  }
};

template <class Item>
class DevicePieces {
 public:
  DevicePieces(kernels::Memory& memory, const Pieces<Item>& host)
      : pieces_(memory, host.pieces), items_(memory), longest_(host.longest()) {
    std::vector<Item> padded = host.items;
    padded.resize(padded.size() + kernels::kCopyBytes);
    items_.assign(padded);
  }

  kernels::PieceTable<Item> table() const { return {pieces_.span(), items_.span(), longest_}; }

 private:
  kernels::Buffer<kernels::Piece> pieces_;
  kernels::Buffer<Item> items_;
  std::size_t longest_;
};

}  // namespace lsys
