// Write parameters: in, modules, their rules and the offsets of their successors; out, the
// successors' parameters. Modules with the same rule run its program together.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/rewrite/rule_matcher.hpp"
#include "kernels/rewrite/tables.hpp"

namespace lsys::kernels {

template <std::size_t kLanes>
struct WriteParameters {
  Tiling tiling;
  RuleTable table;
  Modules word;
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
    RuleMatcher<kLanes> matcher(table, word, batch);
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

/// `expansion` measures the selected tokens of `word` by `successors`, at under 2^32 modules.
template <class Backend>
void write_parameters(Backend& backend, const RuleTable& table, const Modules& word,
                      const Expansion& expansion, DeviceSpan<const Piece> successors,
                      DeviceSpan<double> output) {
  const Tiling tiling{word.symbols.size(), backend.sizes().read_tile};
  backend.for_each(
      tiling.tiles(), 4 * tiling.size,
      WriteParameters<kLanesOf<Backend>>{tiling, table, word, expansion, successors, output});
}

}  // namespace lsys::kernels
