#include "grammar/numbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>

#include "grammar/settings.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// Symbols and rules share one 16-bit numbering in the passes.
constexpr std::size_t kMostTokens = std::numeric_limits<Symbol>::max();
constexpr std::size_t kMostParameters = 16;
constexpr std::size_t kMostContextCaptures = 7;

/// Rules match by spelling and by number of parameters.
std::string key_of(const WrittenSymbol& symbol) {
  return symbol.spelling + std::string(symbol.arguments.size(), '\n');
}

bool has_context(const Production& rule) {
  return !trim(rule.left).empty() || !trim(rule.right).empty();
}

bool is_guarded(const Production& rule) {
  return has_context(rule) || !trim(rule.condition).empty();
}

class Numbering {
 public:
  explicit Numbering(Grammar& grammar)
      : grammar_(grammar),
        system_(grammar.system),
        actions_(system_),
        constants_(scope_of(system_)) {}

  void run() {
    check_settings();
    group_productions();
    read("", system_.ignore, [&](const WrittenSymbol& symbol) {
      if (!is_one_of(symbol.letter, U"[]")) ignored_.insert(symbol.spelling);
    });
    Alternative start{};
    read_successor("", "[]", constants_, start);
    start = {};
    read_successor("", system_.axiom, constants_, start);
    grammar_.axiom = std::move(start.successor);
    for (const Program& argument : start.arguments)
      grammar_.axiom_arguments.push_back(argument[0].constant);
    // The alphabet grows during this loop, until it is closed under the productions.
    for (std::size_t symbol = 0; symbol < grammar_.letters.size(); ++symbol) {
      auto alternatives = alternatives_of(symbol);
      grammar_.letters[symbol].alternatives = std::move(alternatives);
    }
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", printable(system_.name), cause));
  }

  void check_settings() const {
    checked_iterations(system_.iterations);
    checked_variants(system_.variants);
    checked_step(system_.step);
    checked_perspective(system_.style.perspective);
    if (system_.style.line_width) checked_line_width(*system_.style.line_width);
    if (!std::isfinite(system_.angle)) fail("the angle is not a finite number");
    if (!std::isfinite(system_.heading)) fail("the heading is not a finite number");
    for (const double part : system_.tropism.value_or(std::array<double, 4>{})) {
      if (!(std::abs(part) < 1e30)) fail("the tropism is out of range");
    }
  }

  /// Runs `work` on one of a rule's texts, and gives a fault its place.
  template <class Work>
  void locating(const std::string& owner, const std::string& text, const Work& work) const {
    try {
      work();
    } catch (const TextFault& fault) {
      throw InputError(SourceMap::point_at(system_, owner, text, fault.offset, fault.what()));
    }
  }

  template <class Visit>
  void read(const std::string& owner, const std::string& text, const Visit& visit) const {
    locating(owner, text, [&] {
      for_each_symbol(text, notation_of(system_), [&](const WrittenSymbol& symbol) {
        if (symbol.arguments.size() > kMostParameters) {
          throw TextFault(symbol.offset,
                          fmt::format("a symbol takes at most {} parameters", kMostParameters));
        }
        visit(symbol);
      });
    });
  }

  void group_productions() {
    for (std::size_t index = 0; index < system_.productions.size(); ++index) {
      const Production& rule = system_.productions[index];
      std::size_t symbols = 0;
      read(rule.predecessor, rule.predecessor, [&](const WrittenSymbol& symbol) {
        if (++symbols > 1)
          throw TextFault(
              symbol.offset,
              "a rule rewrites one symbol; put the others in a context, as in A < B > C");
        grammar_.is_conditional |= !symbol.arguments.empty() || is_guarded(rule);
        std::vector<std::size_t>& group = groups_[key_of(symbol)];
        if (!rule.weighted || checked_weight(rule.weight) > 0) group.push_back(index);
      });
      if (symbols == 0) fail("a rule has no predecessor");
    }
    for (auto& [key, group] : groups_) {
      if (group.empty()) fail("every rule for " + in_quotes(trim(key)) + " has weight 0");
      std::stable_partition(group.begin(), group.end(),
                            [&](std::size_t i) { return has_context(system_.productions[i]); });
    }
  }

  void count_tokens(std::size_t count) {
    tokens_ += count;
    if (tokens_ > kMostTokens) fail(fmt::format("more than {} symbols and rules", kMostTokens));
  }

  Symbol number(const std::string& key, const auto& make_letter) {
    const auto [entry, is_new] = numbers_.try_emplace(key, static_cast<Symbol>(keys_.size()));
    if (is_new) {
      count_tokens(1);
      keys_.push_back(key);
      grammar_.letters.push_back(make_letter());
    }
    return entry->second;
  }

  Symbol number(const WrittenSymbol& symbol) {
    return number(key_of(symbol), [&] {
      return Letter{symbol.spelling,
                    actions_.of(symbol),
                    {},
                    symbol.arguments.size(),
                    ignored_.contains(symbol.spelling)};
    });
  }

  Symbol number_with_constants(const WrittenSymbol& symbol) {
    std::string spelling = symbol.spelling;
    std::vector<double> values;
    for (const auto& [text, offset] : symbol.arguments) {
      values.push_back(evaluate_constant(text, offset, constants_));
      spelling += (values.size() == 1 ? '(' : ',') + format_parameter(values.back());
    }
    spelling += ')';
    return number(spelling, [&] {
      return Letter{spelling, command_of({spelling, actions_.of(symbol)}, values)};
    });
  }

  void read_successor(const std::string& owner, const std::string& text, const Scope& scope,
                      Alternative& into) {
    read(owner, text, [&](const WrittenSymbol& symbol) {
      if (!grammar_.is_conditional && !symbol.arguments.empty()) {
        into.successor.push_back(number_with_constants(symbol));
        return;
      }
      into.successor.push_back(number(symbol));
      for (const auto& [argument, offset] : symbol.arguments) {
        into.arguments.push_back(compile_expression(argument, offset, scope));
      }
    });
  }

  static void bind(const WrittenSymbol& symbol, std::size_t module, Scope& scope) {
    if (module > kMostContextCaptures) {
      throw TextFault(symbol.offset, fmt::format("contexts hold at most {} symbols with parameters",
                                                 kMostContextCaptures));
    }
    std::uint8_t index = 0;
    for (const auto& [text, offset] : symbol.arguments) {
      if (!is_name(trim(text)))
        throw TextFault(offset, "expected a parameter's name; test its value in a condition");
      kernels::Instruction& load = scope[std::string(trim(text))];
      if (load.operand == kernels::Operand::parameter)
        throw TextFault(offset, in_quotes(trim(text)) + " names two parameters");
      load = {kernels::Op::load, kernels::Operand::parameter, static_cast<std::uint8_t>(module),
              index++};
    }
  }

  Word read_context(const Production& rule, bool is_left, std::size_t& modules, Scope& scope) {
    const std::string& text = is_left ? rule.left : rule.right;
    std::vector<WrittenSymbol> symbols;
    read(rule.predecessor, text, [&](const WrittenSymbol& symbol) { symbols.push_back(symbol); });
    if (is_left) std::reverse(symbols.begin(), symbols.end());
    Word pattern;
    locating(rule.predecessor, text, [&] {
      for (const WrittenSymbol& symbol : symbols) {
        if (is_left && is_one_of(symbol.letter, U"[]")) {
          throw TextFault(symbol.offset,
                          "a left context follows the path to the root, and takes no brackets");
        }
        if (ignored_.contains(symbol.spelling)) {
          throw TextFault(symbol.offset, in_quotes(symbol.spelling) +
                                             " is ignored, so this context can never match");
        }
        pattern.push_back(number(symbol));
        if (!symbol.arguments.empty()) bind(symbol, ++modules, scope);
      }
    });
    return pattern;
  }

  Alternative compile(std::size_t index) {
    const Production& rule = system_.productions[index];
    Alternative alternative{{}, rule.weighted ? rule.weight : 0, index};
    Scope scope = grammar_.is_conditional ? constants_ : Scope{};
    read(rule.predecessor, rule.predecessor,
         [&](const WrittenSymbol& symbol) { bind(symbol, 0, scope); });
    std::size_t modules = 0;
    alternative.left = read_context(rule, true, modules, scope);
    alternative.right = read_context(rule, false, modules, scope);
    if (!trim(rule.condition).empty()) {
      locating(rule.predecessor, rule.condition,
               [&] { alternative.condition = compile_expression(rule.condition, 0, scope); });
    }
    read_successor(rule.predecessor, rule.successor, scope, alternative);
    return alternative;
  }

  std::vector<Alternative> alternatives_of(std::size_t symbol) {
    const auto group = groups_.find(keys_[symbol]);
    if (group == groups_.end()) return {{{static_cast<Symbol>(symbol)}, 0, std::nullopt}};
    std::vector<Alternative> alternatives;
    for (const std::size_t index : group->second) {
      const bool joins_choice = alternatives.empty() ||
                                (alternatives[0].weight > 0 && system_.productions[index].weighted);
      if (grammar_.is_conditional || joins_choice) alternatives.push_back(compile(index));
    }
    if (grammar_.is_conditional || system_.variants > 0 || alternatives.size() > 1)
      count_tokens(alternatives.size());
    return alternatives;
  }

  Grammar& grammar_;
  const System& system_;
  TurtleActions actions_;
  Scope constants_;
  std::set<std::string> ignored_;
  std::unordered_map<std::string, std::vector<std::size_t>> groups_;
  std::unordered_map<std::string, Symbol> numbers_;
  std::vector<std::string> keys_;  // By symbol.
  std::size_t tokens_ = 0;
};

}  // namespace

void number_symbols(Grammar& grammar) { Numbering(grammar).run(); }

}  // namespace lsys
