#pragma once

#include <gmpxx.h>
#include <optional>

#include "grammar/grammar.hpp"

namespace lsys {

/// A symbol as it was written: in a production's successor, or in the axiom.
struct Written {
  std::optional<std::size_t> production;
  std::size_t position = 0;
};

/// kernels::SymbolCounts without a limit. It also knows which ']' first reaches the lowest depth.
struct ExactCounts {
  mpz_class symbols, segments, depth, lowest, highest;
  std::optional<Written> lowest_at;  ///< Unset while that is the tallied symbol itself.
  bool cuts = false;                 ///< Whether it cuts the rest of its branch.

  static ExactCounts of(const Grammar& grammar, Symbol symbol);

  /// Becomes the sum over `word`. It reuses its own storage and that of `reached`, since the
  /// numbers can be very long.
  template <class Items, class CountsFor>
  void sum_up(const Items& word, std::optional<std::size_t> production, const CountsFor& counts_for,
              mpz_class& reached) {
    symbols = segments = depth = lowest = highest = 0;
    std::optional<mpz_class> cut_depth;
    for (std::size_t position = 0; position < word.size(); ++position) {
      const ExactCounts& next = counts_for(word[position]);
      symbols += next.symbols;
      if (!cut_depth) segments += next.segments;
      if (next.cuts && !cut_depth) cut_depth = depth;
      if (next.lowest < 0 && (reached = depth + next.lowest) < lowest) {
        lowest = reached;
        lowest_at = next.lowest_at.value_or(Written{production, position});
      }
      if (next.highest > 0 && (reached = depth + next.highest) > highest) highest = reached;
      depth += next.depth;
      if (cut_depth && depth < *cut_depth) cut_depth.reset();
    }
    cuts = cut_depth.has_value();
  }
};

}  // namespace lsys
