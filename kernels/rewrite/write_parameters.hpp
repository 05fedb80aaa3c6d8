// Write parameters: in, modules, their rules and the offsets of their successors; out, the
// successors' parameters and variants. Modules with the same rule run its program together.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/base/random.hpp"
#include "kernels/rewrite/rule_matcher.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys::kernels {

template <std::size_t kLanes>
struct WriteParameters {
  Tiling tiling;
  RuleTable table;
  Modules word;
  Round round;
  Expansion expansion;
  DeviceSpan<const Piece> successors;
  DeviceSpan<double> output;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto key_of = [tokens = expansion.tokens, rules = table.rules, successors = successors,
                         next = expansion.offsets[tile]](std::size_t i,
                                                         std::uint32_t& note) mutable {
      const Token token = tokens[i];
      note = static_cast<std::uint32_t>(next);
      next += successors[token].length;
      return key_if(rules[token].arguments.length > 0, token);
    };
    in_batches<kLanes>(tiling[tile], key_of, [&](const Batch<kLanes>& batch) { write(batch); });
  }

  LSYS_DEVICE void write(const Batch<kLanes>& batch) const {
    RuleMatcher<kLanes> matcher(table, word, round, batch);
    matcher.with_context(batch.key, batch.filled());
    Numbers<kLanes> zeros{};  // Unless a result is not finite.
    std::array<std::size_t, kLanes> starts;
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      starts[lane] = batch.notes[lane] * word.stride;
    const DeviceSpan<double> parameters = output;
    Numbers<kLanes> values{};
    matcher.run(table.rules[batch.key].arguments, values, [&](std::uint32_t target) {
      set_lanes(zeros, [&](std::size_t lane) { return zeros[lane] * values[lane]; });
      // Backward, so that the first lane overwrites those that only repeat it.
      for (std::size_t lane = kLanes; lane-- > 0;) parameters[starts[lane] + target] = values[lane];
    });
    matcher.check(zeros, batch.filled(), batch.key);
  }
};

struct WriteVariants {
  static constexpr bool kIsPerTile = true;

  WriteParameters<1> task;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto& [tiling, table, word, round, expansion, successors, output] = task;
    std::size_t at = (expansion.offsets[tile] + 1) * word.stride - 1;
    for (std::size_t i = tiling[tile].begin; i < tiling[tile].end; ++i) {
      const Token token = expansion.tokens[i];
      const bool stays = token == word.symbols[i];
      const std::uint32_t variant = word.variant_of(i);
      const std::uint64_t own_key = variant_key(round.key, table.names[word.symbols[i]], variant);
      for (std::uint32_t child = 0; child < successors[token].length; ++child, at += word.stride)
        output[at] = stays ? variant : child_variant(own_key, child, table.variants);
    }
  }
};

/// `expansion` measures the selected tokens of `word` by `successors`, at under 2^32 modules.
template <class Backend>
void write_parameters(Backend& backend, const RuleTable& table, const Modules& word,
                      const Expansion& expansion, DeviceSpan<const Piece> successors,
                      const Round& round, DeviceSpan<double> output) {
  const Tiling tiling{word.symbols.size(), backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   WriteParameters<kLanesOf<Backend>>{tiling, table, word, round, expansion,
                                                      successors, output});
  if (table.variants == 0) return;
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   WriteVariants{{tiling, table, word, round, expansion, successors, output}});
}

}  // namespace lsys::kernels
