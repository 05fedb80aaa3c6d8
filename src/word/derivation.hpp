// How to derive a word: which rewriting steps to run, and what each final token stands for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "grammar/grammar.hpp"
#include "kernels/rewrite/rules.hpp"
#include "kernels/rewrite/tables.hpp"
#include "word/pieces.hpp"

namespace lsys {

/// Each token's successor after some number of generations.
using Rewriting = Pieces<Symbol>;

/// Part of a word that has been through the first `step` steps.
struct WordPart {
  std::size_t step = 0;
  Word word{};
  std::vector<double> parameters{};  ///< As in kernels::Modules.
};

/// One more generation that the blocks of a stochastic grammar cover: see
/// kernels/rewrite/choose_in_blocks.hpp.
struct BlockChoiceStep {
  std::vector<kernels::Piece> lengths;  ///< Of the words that the tokens stand for before it.
  std::vector<kernels::BlockChoice> block_choices;
  std::vector<kernels::RandomSite> sites;
};

/// Replaces `part` by the next tokens of a word, at most `most` of them, or by none at its end.
using WordSource = std::function<void(std::size_t most, WordPart& part)>;

/// A derived word that stays on the device, in the chunks that its stream gave.
struct KeptWord {
  std::vector<kernels::Modules> chunks;
  std::vector<kernels::Buffer<kernels::Token>> tokens;
  std::vector<kernels::Buffer<double>> parameters;
};

struct Derivation {
  WordPart start;  ///< Usually the axiom.
  /// If set, it gives the word in place of `start`. Each stream runs a copy of it.
  WordSource source;
  /// If set, streams give its chunks and derive nothing.
  std::shared_ptr<const KeptWord> kept;
  std::size_t stride = 0;  ///< How many numbers go with each token.
  std::vector<Rewriting> tables;
  std::vector<std::uint8_t> steps;  ///< Indices into `tables`.
  /// By symbol: whether the first `growing_steps` leave it as it is.
  std::vector<bool> is_finished;
  std::size_t growing_steps = 0;
  /// If set, a stream tells it after each step how many symbols it has rewritten in all.
  std::function<void(double work)> on_work;
  /// The symbols that each token of the derived word stands for.
  Rewriting blocks;
  /// Where blocks hold whole modules: `block_arity` parameters for each of `blocks.items`.
  std::vector<double> block_parameters;
  std::size_t block_arity = 0;

  // Empty for a deterministic grammar. Otherwise each step is one generation.
  std::vector<kernels::Choice> choices;
  std::vector<std::uint32_t> cuts;
  std::uint64_t seed = 0;
  bool chooses_last = false;  ///< Whether the final tokens are alternatives rather than symbols.
  std::vector<BlockChoiceStep> block_choices;  ///< They follow that last choice.

  /// Set if its rules select the tokens. The steps are then those of its Schedule, and there is a
  /// table for each phase.
  const Grammar* conditional = nullptr;

  /// The parameters of the symbol at that position in a token's block. Empty if the parameters
  /// travel with the token instead.
  std::span<const double> parameters_in(std::size_t token, std::size_t position) const {
    return std::span(block_parameters)
        .subspan((blocks.pieces[token].first + position) * block_arity, block_arity);
  }

  /// The command of the symbol at that position in a token's block. It still takes a parameter if
  /// that travels with the token.
  Command command_in(const Grammar& grammar, std::size_t token, std::size_t position) const {
    const Letter& letter = grammar.letters[blocks[token][position]];
    return block_arity > 0 ? command_of(letter, parameters_in(token, position)) : letter.command;
  }
};

enum class Shortcut {
  none,     ///< A step per generation, and a token per symbol.
  strides,  ///< Steps of many generations, and a token per symbol.
  blocks,   ///< Also leaves the last generations to cached blocks.
};

/// No stride or block is longer than `longest` symbols, unless one successor is.
Derivation make_derivation(const Grammar& grammar, Shortcut shortcut, std::size_t longest,
                           std::uint64_t seed);

/// Steps for building the graph: single generations, except that strides keep a fixed grammar that
/// grows slowly to few steps.
Derivation make_graph_steps(const Grammar& grammar, std::uint64_t seed);

/// Appends Grammar::stride numbers for each module.
void add_axiom_parameters(const Grammar& grammar, std::uint64_t seed, std::vector<double>& all);

/// A token for each symbol.
Rewriting single_symbols(const Grammar& grammar);

}  // namespace lsys
