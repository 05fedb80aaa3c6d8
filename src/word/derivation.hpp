// How to derive a word: which rewriting steps to run, and what each final token stands for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "grammar/grammar.hpp"
#include "kernels/rewrite/tables.hpp"
#include "word/pieces.hpp"

namespace lsys {

/// Each token's successor after some number of generations.
using Rewriting = Pieces<Symbol>;

/// Part of a word that has been through the first `step` steps.
struct WordPart {
  std::size_t step;
  Word word;
  std::vector<double> parameters{};  ///< As in kernels::Modules.
};

/// One more generation that the blocks of a stochastic grammar cover: see
/// kernels/rewrite/choose_in_blocks.hpp.
struct BlockChoiceStep {
  std::vector<kernels::Piece> lengths;  ///< Of the words that the tokens stand for before it.
  std::vector<kernels::BlockChoice> block_choices;
  std::vector<kernels::RandomSite> sites;
};

struct Derivation {
  std::vector<WordPart> start;  ///< In word order. Usually just the axiom.
  std::vector<Rewriting> tables;
  std::vector<std::uint8_t> steps;  ///< Indices into `tables`.
  /// The symbols that each token of the derived word stands for.
  Rewriting blocks;

  // Empty for a deterministic grammar. Otherwise each step is one generation.
  std::vector<kernels::Choice> choices;
  std::vector<std::uint32_t> cuts;
  std::uint64_t seed = 0;
  bool chooses_last = false;  ///< Whether the final tokens are alternatives rather than symbols.
  std::vector<BlockChoiceStep> block_choices;  ///< They follow that last choice.

  /// Set if its rules select the tokens. Each step is then one generation.
  const Grammar* conditional = nullptr;
};

enum class Shortcut {
  none,     ///< A step per generation, and a token per symbol.
  strides,  ///< Steps of many generations, and a token per symbol.
  blocks,   ///< Also leaves the last generations to cached blocks.
};

/// No stride or block is longer than `longest` symbols, unless one successor is.
Derivation make_derivation(const Grammar& grammar, Shortcut shortcut, std::size_t longest,
                           std::uint64_t seed);

/// Steps for the derivation graph of a deterministic grammar: single generations, except that
/// strides keep a slowly growing system to few steps.
Derivation make_graph_steps(const Grammar& grammar);

}  // namespace lsys
