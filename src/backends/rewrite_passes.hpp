// The passes of kernels/rewrite/, on whichever back end.
#pragma once

#include <cstdint>

#include "backends/engine.hpp"
#include "kernels/rewrite/rules.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys {

class RewritePasses {
 public:
  using Tokens = DeviceSpan<const Token>;

  virtual ~RewritePasses() = default;

  virtual void choose(Tokens symbols, kernels::ChoiceTable table, std::uint64_t key,
                      std::uint64_t first_index, DeviceSpan<Token> tokens) = 0;
  virtual void choose_in_blocks(const kernels::Expansion& expansion,
                                const kernels::BlockChoiceTable& table, std::uint64_t key,
                                std::uint64_t first_index, DeviceSpan<Token> chosen) = 0;
  virtual kernels::Nesting measure_nesting(Tokens tokens, std::size_t tile_size,
                                           kernels::NestingStorage& storage) = 0;
  virtual void select_rules(const kernels::RuleTable& rules, const kernels::Modules& word,
                            const kernels::Round& round, DeviceSpan<Token> tokens) = 0;
  virtual void cut_branches(const kernels::Cutting& cutting, const kernels::Modules& word,
                            DeviceSpan<Token> tokens) = 0;

  virtual kernels::Expansion measure_pieces(Tokens tokens, DeviceSpan<const kernels::Piece> pieces,
                                            Buffer<std::uint64_t>& scratch) = 0;
  virtual void write_pieces(const kernels::Expansion& expansion, kernels::PieceTable<Token> table,
                            std::uint64_t from, DeviceSpan<Token> output) = 0;
  virtual void write_pieces(const kernels::Expansion& expansion, kernels::PieceTable<char> table,
                            std::uint64_t from, DeviceSpan<char> output) = 0;
  virtual void write_parameters(const kernels::RuleTable& rules, const kernels::Modules& word,
                                const kernels::Expansion& expansion,
                                DeviceSpan<const kernels::Piece> successors,
                                const kernels::Round& round, DeviceSpan<double> output) = 0;

  virtual kernels::SymbolCounts count_symbols(Tokens tokens,
                                              DeviceSpan<const kernels::SymbolCounts> table,
                                              Buffer<kernels::SymbolCounts>& scratch) = 0;
};

}  // namespace lsys
