// A conditional grammar's rules, and the words that they rewrite, as the passes read them.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/base/random.hpp"
#include "kernels/rewrite/instruction.hpp"
#include "kernels/rewrite/nesting.hpp"

namespace lsys::kernels {

inline constexpr Token kUndecided = 0xFFFF;

/// Neighbours fall into kinds: one for each of the first few symbols that contexts name, and 0 for
/// any other symbol or none.
struct RuleLookup {
  static constexpr std::uint8_t kMostKinds = 15;
  static constexpr std::uint8_t kSkipped = 0xFF;

  DeviceSpan<const std::uint8_t> kind_of;  ///< By symbol; kSkipped for an ignored one.
  std::uint32_t kinds;
  DeviceSpan<const Token> tokens;  ///< By symbol, then by the left kind, then by the right.
  bool are_complete;               ///< Whether none is kUndecided.
};

/// The most modules with parameters that one rule can match, its predecessor among them.
inline constexpr std::size_t kMostCaptures = 8;

struct PatternItem {
  Token symbol;
  std::uint16_t capture;  ///< Its number among the matched modules; 0 if it has no parameters.
};

struct Rule {
  Piece left;  ///< Nearest first.
  Piece right;
  Piece condition;
  Piece arguments;
  Piece odds;          ///< If not empty, it gives the weight.
  double weight;       ///< 0 for a rule that is no random choice.
  std::uint64_t rank;  ///< A random choice is among rules of one rank.

  LSYS_DEVICE bool has_context() const { return left.length + right.length > 0; }
};

struct RuleTable {
  /// By token. A symbol's own token has the rule by which it stays as it is.
  DeviceSpan<const Rule> rules;
  DeviceSpan<const Piece> rules_of;  ///< By symbol: its other rules, as they are tried.
  RuleLookup lookup;
  DeviceSpan<const PatternItem> patterns;
  DeviceSpan<const Instruction> code;
  DeviceSpan<const std::uint8_t> ignored;  ///< By symbol.
  /// One element: the highest token whose rule gave a result that is not finite, or 0.
  DeviceSpan<std::uint32_t> fault;
  std::uint32_t variants;                 ///< Unless 0, a module's last number is its variant.
  DeviceSpan<const std::uint64_t> names;  ///< By symbol: see `variant_key`.
  Token first_plain;                      ///< See Neighbours.
  /// Weights that sum to less leave the rest to the later rules that have none.
  double least_total;
};

/// One rewriting of part of a word.
struct Round {
  std::uint64_t key;          ///< Of its random numbers.
  std::uint64_t first_index;  ///< Of the part's first module in the whole word.
  double generation;
};

/// How a symbol cuts itself and the rest of its branch from the word.
struct Cutting {
  Token cutter;
  Token erased;                           ///< Its successor is empty.
  DeviceSpan<const std::uint8_t> others;  ///< By symbol: 0 for the cutter and the brackets.
};

inline constexpr std::size_t kShortcutsPerTile = 3;

/// With contexts, it must be a whole generation.
struct Modules {
  DeviceSpan<const Token> symbols;
  /// `stride` to a module. Those beyond its own are undefined.
  DeviceSpan<const double> parameters;
  std::size_t stride = 0;
  // Only for contexts: see Neighbours.
  Nesting nesting{};
  DeviceSpan<std::uint32_t> shortcuts{};

  LSYS_DEVICE Token symbol_at(std::size_t module) const { return symbols[module]; }
  LSYS_DEVICE double parameter(std::size_t module, std::size_t index) const {
    return parameters[module * stride + index];
  }
  LSYS_DEVICE static double constant(std::size_t /*module*/, std::size_t /*index*/) { return 0; }
  /// Of that module's random generator.
  LSYS_DEVICE std::uint64_t state_of(std::size_t module, const RuleTable& table,
                                     const Round& round) const {
    if (table.variants == 0) return random_state(round.key, round.first_index + module);
    return random_state(variant_key(round.key, table.names[symbols[module]], variant_of(module)),
                        0);
  }
  LSYS_DEVICE std::uint32_t variant_of(std::size_t module) const {
    return static_cast<std::uint32_t>(parameters[module * stride + stride - 1]);
  }
};

}  // namespace lsys::kernels
