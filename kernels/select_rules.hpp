// Select rules: in, modules with their parameters; out, a token for each, naming the rule that
// applies. The expand pass then writes the successors' symbols, and a second step their parameters.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/bytecode.hpp"
#include "kernels/choose.hpp"
#include "kernels/expand.hpp"
#include "kernels/pair_brackets.hpp"

namespace lsys::kernels {

/// The most modules with parameters that one rule can match, its predecessor among them.
inline constexpr std::size_t kMostCaptures = 8;

struct PatternItem {
  Token symbol;
  std::uint16_t capture;  ///< Its number among the matched modules; 0 if it has no parameters.
};

/// Rule r has the token `symbols + r`. A symbol's own token means that it stays as it is.
struct Rule {
  Piece left;  ///< Nearest first.
  Piece right;
  Piece condition;
  Piece arguments;
  double weight;  ///< 0 for a rule that is no random choice.
  /// The nearest left symbol in the high half, and the nearest right in the low, where `needed` has
  /// bits. One comparison thus turns most rules down.
  std::uint32_t neighbours;
  std::uint32_t needed;
  bool needs_no_more;  ///< Whether those neighbours are all that it asks for.

  LSYS_DEVICE bool has_context() const { return left.length + right.length > 0; }
};

struct RuleTable {
  DeviceSpan<const Piece> rules_of;  ///< By symbol. Those with a context come first.
  DeviceSpan<const Rule> rules;
  DeviceSpan<const PatternItem> patterns;
  DeviceSpan<const Instruction> code;
  DeviceSpan<const std::uint8_t> ignored;  ///< By symbol.
  /// One element: the highest token whose rule gave a result that is not finite, or 0.
  DeviceSpan<std::uint32_t> fault;
};

/// With contexts, it must be a whole generation.
struct Modules {
  DeviceSpan<const Token> symbols;
  DeviceSpan<const double>
      parameters;  ///< `stride` to a module. Those beyond its own are undefined.
  std::size_t stride = 0;
  DeviceSpan<const std::uint32_t> partners{};
};

/// Tries rules on one module, and remembers where their contexts matched.
class RuleMatcher {
 public:
  LSYS_DEVICE RuleMatcher(const RuleTable& table, const Modules& word, std::size_t position)
      : table_(table), word_(word) {
    captures_[0] = static_cast<std::uint32_t>(position);
  }

  LSYS_DEVICE bool has_context_of(const Rule& rule) {
    return matches_left(rule.left) && matches_right(rule.right);
  }

  /// The nearest symbol on each side, in the form of Rule::neighbours.
  LSYS_DEVICE std::uint32_t neighbours() const {
    const auto symbol_at = [&](std::uint32_t at) -> std::uint32_t {
      return at == kNoPartner ? kOpenToken : word_.symbols[at];
    };
    return symbol_at(before(captures_[0])) << 16 | symbol_at(after(captures_[0], kCloseToken + 1));
  }

  LSYS_DEVICE bool matches(std::uint32_t number) {
    const Rule& rule = table_.rules[number];
    if (rule.has_context() && !has_context_of(rule)) return false;
    if (rule.condition.length == 0) return true;
    const double truth = run(rule.condition, [](std::uint32_t /*target*/, double /*value*/) {});
    if (!std::isfinite(truth)) blame(table_.rules_of.size() + number);
    return truth != 0;
  }

  template <class Store>
  LSYS_DEVICE double run(Piece program, const Store& store) const {
    const auto read = [&](std::size_t module, std::size_t index) {
      return word_.parameters[captures_[module] * word_.stride + index];
    };
    return run_program(table_.code.slice(program.first, program.length), read, store);
  }

  LSYS_DEVICE void blame(std::size_t token) const {
    atomic_max(table_.fault[0], static_cast<std::uint32_t>(token));
  }

 private:
  LSYS_DEVICE bool take(PatternItem item, std::uint32_t position) {
    if (item.capture != 0) captures_[item.capture] = position;
    return position != kNoPartner && word_.symbols[position] == item.symbol;
  }

  // Toward the root: over whole branches, and out of the module's own.
  LSYS_DEVICE std::uint32_t before(std::uint32_t at) const {
    while (at-- > 0) {
      const Token symbol = word_.symbols[at];
      if (symbol > kCloseToken && table_.ignored[symbol] == 0) return at;
      if (symbol == kCloseToken && (at = word_.partners[at]) == kNoPartner) break;
    }
    return kNoPartner;
  }

  // Along the axis: over the branches that the pattern does not name, and at its ']' over the rest
  // of the branch.
  LSYS_DEVICE std::uint32_t after(std::uint32_t at, Token wanted) const {
    while (++at < word_.symbols.size()) {
      const Token symbol = word_.symbols[at];
      if (symbol == kOpenToken && wanted != kOpenToken) {
        if ((at = word_.partners[at]) == kNoPartner) break;
      } else if (wanted == kCloseToken ? symbol == kCloseToken : table_.ignored[symbol] == 0) {
        return at;
      }
    }
    return kNoPartner;
  }

  LSYS_DEVICE bool matches_left(Piece pattern) {
    std::uint32_t at = captures_[0];
    for (std::uint32_t i = 0; i < pattern.length; ++i) {
      at = before(at);
      if (!take(table_.patterns[pattern.first + i], at)) return false;
    }
    return true;
  }

  LSYS_DEVICE bool matches_right(Piece pattern) {
    std::uint32_t at = captures_[0];
    for (std::uint32_t i = 0; i < pattern.length; ++i) {
      const PatternItem wanted = table_.patterns[pattern.first + i];
      at = after(at, wanted.symbol);
      if (!take(wanted, at)) return false;
    }
    return true;
  }

  const RuleTable& table_;
  const Modules& word_;
  std::array<std::uint32_t, kMostCaptures> captures_;
};

struct SelectRules {
  Tiling tiling;
  RuleTable table;
  Modules word;
  std::uint64_t key;
  std::uint64_t first_index;
  DeviceSpan<Token> tokens;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    for (std::size_t i = begin; i < end; ++i) tokens[i] = select(i);
  }

  LSYS_DEVICE Token select(std::size_t position) const {
    const Piece candidates = table.rules_of[word.symbols[position]];
    const std::uint32_t end = candidates.first + candidates.length;
    if (candidates.length == 0) return word.symbols[position];
    RuleMatcher matcher(table, word, position);
    const std::uint32_t neighbours =
        table.rules[candidates.first].has_context() ? matcher.neighbours() : 0;
    for (std::uint32_t rule = candidates.first; rule < end; ++rule) {
      const Rule& candidate = table.rules[rule];
      if ((neighbours & candidate.needed) != candidate.neighbours) continue;
      if (!candidate.needs_no_more && !matcher.matches(rule)) continue;
      if (table.rules[rule].weight > 0) rule = draw_lots(matcher, rule, end, position);
      return static_cast<Token>(table.rules_of.size() + rule);
    }
    return word.symbols[position];
  }

  /// Among the first match and the weighted matches of its kind, by the same cuts as `choose`.
  LSYS_DEVICE std::uint32_t draw_lots(RuleMatcher& matcher, std::uint32_t first, std::uint32_t end,
                                      std::size_t position) const {
    const auto weight_of = [&](std::uint32_t number) {
      const Rule& rule = table.rules[number];
      const bool competes =
          rule.weight > 0 && rule.has_context() == table.rules[first].has_context();
      return competes && (number == first || matcher.matches(number)) ? rule.weight : 0;
    };
    double total = 0;
    for (std::uint32_t rule = first; rule < end; ++rule) total += weight_of(rule);
    const std::uint32_t bits = random_bits(key, first_index + position);
    double so_far = 0;
    std::uint32_t rule = first;
    while (bits > cut_at(so_far += weight_of(rule), total)) ++rule;
    return rule;
  }
};

struct WriteParameters {
  Tiling tiling;
  RuleTable table;
  Modules word;
  Expansion expansion;
  DeviceSpan<const Piece> successors;
  DeviceSpan<double> output;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const auto [begin, end] = tiling[tile];
    const std::size_t stride = word.stride;
    std::size_t at = expansion.offsets[tile] * stride;
    for (std::size_t i = begin; i < end; ++i) {
      const Token token = expansion.tokens[i];
      if (token < table.rules_of.size()) {
        for (std::size_t k = 0; k < stride; ++k) output[at + k] = word.parameters[i * stride + k];
      } else {
        const Rule& rule = table.rules[token - table.rules_of.size()];
        RuleMatcher matcher(table, word, i);
        if (rule.has_context()) matcher.has_context_of(rule);
        matcher.run(rule.arguments, [&](std::uint32_t target, double value) {
          if (!std::isfinite(value)) matcher.blame(token);
          output[at + target] = value;
        });
      }
      at += successors[token].length * stride;
    }
  }
};

/// `first_index` is the index of the word's first module in its generation.
template <class Backend>
void select_rules(Backend& backend, const RuleTable& table, const Modules& word, std::uint64_t key,
                  std::uint64_t first_index, DeviceSpan<Token> tokens) {
  const Tiling tiling{tokens.size(), backend.grain().read_tile};
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   SelectRules{tiling, table, word, key, first_index, tokens});
}

/// `expansion` measures the selected tokens of `word` by `successors`.
template <class Backend>
void write_parameters(Backend& backend, const RuleTable& table, const Modules& word,
                      const Expansion& expansion, DeviceSpan<const Piece> successors,
                      DeviceSpan<double> output) {
  const Tiling tiling{word.symbols.size(), backend.grain().read_tile};
  backend.for_each(tiling.tiles(), 4 * tiling.size,
                   WriteParameters{tiling, table, word, expansion, successors, output});
}

}  // namespace lsys::kernels
