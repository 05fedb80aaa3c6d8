#pragma once

#include <memory>

#include "backends/bind/run_pass.hpp"
#include "backends/rewrite_passes.hpp"
#include "kernels/rewrite/choose.hpp"
#include "kernels/rewrite/choose_in_blocks.hpp"
#include "kernels/rewrite/count.hpp"
#include "kernels/rewrite/cut_branches.hpp"
#include "kernels/rewrite/expand.hpp"
#include "kernels/rewrite/measure_nesting.hpp"
#include "kernels/rewrite/select_rules.hpp"
#include "kernels/rewrite/write_parameters.hpp"

namespace lsys {

template <class Device>
class BoundRewritePasses final : public RewritePasses {
 public:
  explicit BoundRewritePasses(Device& device) : device_(device) {}

  void choose(Tokens symbols, kernels::ChoiceTable table, std::uint64_t key,
              std::uint64_t first_index, DeviceSpan<Token> tokens) override {
    run_pass(device_, Stage::expand, bytes_of(symbols, tokens),
             [&] { kernels::choose(device_, symbols, table, key, first_index, tokens); });
  }

  kernels::Expansion measure_pieces(Tokens tokens, DeviceSpan<const kernels::Piece> pieces,
                                    Buffer<std::uint64_t>& scratch) override {
    kernels::Expansion expansion{};
    run_pass(device_, Stage::expand, bytes_of(tokens),
             [&] { expansion = kernels::measure_pieces(device_, tokens, pieces, scratch); });
    return expansion;
  }

  void write_pieces(const kernels::Expansion& expansion, kernels::PieceTable<Token> table,
                    std::uint64_t from, DeviceSpan<Token> output) override {
    device_.clock().count_tokens(Stage::expand, output.size());
    run_pass(device_, Stage::expand,
             bytes_of(expansion.tokens) * output.size() / expansion.length + bytes_of(output),
             [&] { kernels::write_pieces(device_, expansion, table, from, output); });
  }

  void write_pieces(const kernels::Expansion& expansion, kernels::PieceTable<char> table,
                    std::uint64_t from, DeviceSpan<char> output) override {
    run_pass(device_, Stage::expand,
             bytes_of(expansion.tokens) * output.size() / expansion.length + bytes_of(output),
             [&] { kernels::write_pieces(device_, expansion, table, from, output); });
  }

  void choose_in_blocks(const kernels::Expansion& expansion, const kernels::BlockChoiceTable& table,
                        std::uint64_t key, std::uint64_t first_index,
                        DeviceSpan<Token> chosen) override {
    run_pass(device_, Stage::expand, 2 * bytes_of(chosen), [&] {
      kernels::choose_in_blocks(device_, expansion, table, key, first_index, chosen);
    });
  }

  kernels::SymbolCounts count_symbols(Tokens tokens, DeviceSpan<const kernels::SymbolCounts> table,
                                      Buffer<kernels::SymbolCounts>& scratch) override {
    return kernels::count_symbols(device_, tokens, table, scratch);
  }

  kernels::Nesting measure_nesting(Tokens tokens, std::size_t tile_size,
                                   kernels::NestingStorage& storage) override {
    kernels::Nesting nesting{};
    run_pass(device_, Stage::match, bytes_of(tokens),
             [&] { nesting = kernels::measure_nesting(device_, tokens, tile_size, storage); });
    return nesting;
  }

  void select_rules(const kernels::RuleTable& rules, const kernels::Modules& word,
                    const kernels::Round& round, DeviceSpan<Token> tokens) override {
    run_pass(device_, Stage::expand, bytes_of(word.symbols, word.parameters, tokens),
             [&] { kernels::select_rules(device_, rules, word, round, tokens); });
  }

  void cut_branches(const kernels::Cutting& cutting, const kernels::Modules& word,
                    DeviceSpan<Token> tokens) override {
    run_pass(device_, Stage::expand, bytes_of(word.symbols, tokens),
             [&] { kernels::cut_branches(device_, cutting, word, tokens); });
  }

  void write_parameters(const kernels::RuleTable& rules, const kernels::Modules& word,
                        const kernels::Expansion& expansion,
                        DeviceSpan<const kernels::Piece> successors, const kernels::Round& round,
                        DeviceSpan<double> output) override {
    run_pass(device_, Stage::expand, bytes_of(expansion.tokens, word.parameters, output), [&] {
      kernels::write_parameters(device_, rules, word, expansion, successors, round, output);
    });
  }

 private:
  Device& device_;
};

template <class Device>
std::unique_ptr<RewritePasses> bind_rewrite_passes(Device& device) {
  return std::make_unique<BoundRewritePasses<Device>>(device);
}

}  // namespace lsys
