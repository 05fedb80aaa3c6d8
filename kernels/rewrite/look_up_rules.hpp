// Look up rules: in, the symbols of a generation; out, a token for each whose rule follows from the
// symbol and its two nearest neighbours, and kUndecided for the others.
// A sweep each way carries the neighbour along a tile, and searches only where that cannot tell.
#pragma once

#include <cstdint>

#include "kernels/base/tiles.hpp"
#include "kernels/base/wide_access.hpp"
#include "kernels/rewrite/neighbours.hpp"

namespace lsys::kernels {

/// The kinds saved at the innermost brackets. It forgets all but sixteen, to fit a register.
class SavedKinds {
 public:
  LSYS_DEVICE bool empty() const { return packed_ == 0; }
  LSYS_DEVICE void push(std::uint32_t kind) { packed_ = packed_ << 4 | (kind + 1); }

  LSYS_DEVICE std::uint32_t pop() {
    const auto kind = static_cast<std::uint32_t>(packed_ & 15) - 1;
    packed_ >>= 4;
    return kind;
  }

 private:
  std::uint64_t packed_ = 0;
};

struct LookUpRules {
  Tiling tiling;
  Neighbours word;
  RuleLookup lookup;
  DeviceSpan<Token> tokens;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    if (lookup.kinds == 1) {
      WideReader<Token> symbols(word.symbols);
      WideWriter<Token> decided(tokens);
      for (std::size_t i = begin; i < end; ++i) decided.set(i, lookup.tokens[symbols[i]]);
    } else {
      note_right_kinds(begin, end);
      decide(begin, end);
    }
  }

  LSYS_DEVICE std::uint32_t kind_at(std::uint32_t at) const {
    return at == kNowhere ? 0 : lookup.kind_of[word.symbols[at]];
  }

  LSYS_RARE LSYS_DEVICE std::uint32_t search_left(std::uint32_t at) const {
    return kind_at(word.before(at));
  }

  LSYS_RARE LSYS_DEVICE std::uint32_t search_right(std::uint32_t at) const {
    return kind_at(word.after(at));
  }

  LSYS_DEVICE std::uint32_t past(Token symbol, std::uint32_t kind) const {
    const std::uint32_t own = lookup.kind_of[symbol];
    return own == RuleLookup::kSkipped ? kind : own;
  }

  LSYS_DEVICE void note_right_kinds(std::size_t begin, std::size_t end) const {
    const LookUpRules local = *this;  // Else each store could alias the members.
    SavedKinds saved;
    WideReader<Token> symbols(word.symbols);
    WideWriter<Token> right_kinds(tokens);
    std::uint32_t right = search_right(end - 1);
    LSYS_UNROLLED
    for (std::size_t i = end; i-- > begin;) {
      const Token symbol = symbols[i];
      right_kinds.set(i, static_cast<Token>(right));
      if (symbol >= local.word.first_plain) [[likely]] {
        right = local.past(symbol, right);
      } else if (symbol == kCloseToken) {
        saved.push(right);
        right = 0;
      } else {
        right = saved.empty() ? search_right(i - 1) : saved.pop();
      }
    }
  }

  LSYS_DEVICE void decide(std::size_t begin, std::size_t end) const {
    const LookUpRules local = *this;
    const std::size_t kinds = lookup.kinds;
    SavedKinds saved;
    WideReader<Token> symbols(word.symbols);
    WideReader<Token> right_kinds(tokens);
    WideWriter<Token> decided(tokens);
    std::uint32_t left = search_left(begin);
    LSYS_UNROLLED
    for (std::size_t i = begin; i < end; ++i) {
      const Token symbol = symbols[i];
      decided.set(i, local.lookup.tokens[(symbol * kinds + left) * kinds + right_kinds[i]]);
      if (symbol >= local.word.first_plain) [[likely]] {
        left = local.past(symbol, left);
      } else if (symbol == kOpenToken) {
        saved.push(left);
      } else {
        left = saved.empty() ? search_left(i + 1) : saved.pop();
      }
    }
  }
};

template <class Backend>
void look_up_rules(Backend& backend, const Neighbours& word, const RuleLookup& lookup,
                   DeviceSpan<Token> tokens) {
  const Tiling tiling{tokens.size(),
                      std::max(backend.sizes().walk_tile, backend.sizes().write_tile)};
  backend.for_each(tiling.tiles(), tiling.size, LookUpRules{tiling, word, lookup, tokens});
}

}  // namespace lsys::kernels
