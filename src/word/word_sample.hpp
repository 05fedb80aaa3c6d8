// A sample of a word's modules, each of which stands for some number of them. Without contexts a
// module grows regardless of its neighbours, so the sample's growth estimates the word's.
#pragma once

#include <vector>

#include "word/derivation.hpp"
#include "word/growth.hpp"

namespace lsys {

struct WordSample {
  WordPart modules;
  std::vector<double> weights = std::vector<double>(modules.word.size(), 1);

  SizeTally tally(const Grammar& grammar) const;

  /// Leaves at most `each` modules of every symbol, so that a rare one is not lost. A module is
  /// kept by chance, in proportion to its weight. `key` seeds that.
  void thin(const Grammar& grammar, std::size_t each, std::uint64_t key);
};

}  // namespace lsys
