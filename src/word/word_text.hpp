// From a derivation to text.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <string_view>

#include "backends/engine.hpp"
#include "word/derivation.hpp"

namespace lsys {

struct TextSink {
  std::function<void(std::string_view)> take;
  /// Whether it may run on another thread, while the next piece is made.
  bool overlapped = false;
  /// Room for the whole text. Where the back end can, it makes the pieces there, end to end.
  std::span<char> room{};
};

/// Tokens `from` up to `to` of the derived word.
struct TokenWindow {
  std::uint64_t from = 0;
  std::uint64_t to = std::numeric_limits<std::uint64_t>::max();
};

/// Returns how many tokens it derived, which is all of them unless the window ends sooner.
std::uint64_t spell(Engine& engine, Workers& workers, const Grammar& grammar,
                    const Derivation& derivation, TokenWindow window, const TextSink& sink);

}  // namespace lsys
