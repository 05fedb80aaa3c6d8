#include "grammar/numbering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <map>
#include <set>
#include <unordered_map>

#include "grammar/condition.hpp"
#include "grammar/limits.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// Symbols and rules share one 16-bit numbering in the passes.
constexpr std::size_t kMostTokens = std::numeric_limits<Symbol>::max();
constexpr std::size_t kMostParameters = 16;
constexpr std::size_t kMostContextCaptures = 7;

constexpr char kTurtlesOwn = '\t';  // Starts the key of a symbol that only its rules make.

/// Rules match by spelling and by number of parameters.
std::string key_of(const WrittenSymbol& symbol) {
  return symbol.spelling + std::string(symbol.arguments.size(), '\n');
}

bool has_context(const Production& rule) {
  return !trim(rule.left).empty() || !trim(rule.right).empty();
}

std::string advice_on_predecessor(std::string_view text) {
  const std::string_view name = trim(text.substr(0, text.find('(')));
  std::string_view number = text.substr(std::min(text.find_first_of("0123456789."), text.size()));
  number = number.substr(0, number.find_first_not_of("0123456789."));
  if (number.find('.') != std::string_view::npos && parse_number(number))
    return advice_on_weight(number);
  if (is_name(name))
    return fmt::format(
        "a rule rewrites one symbol; to make {} one, add the line 'module: {}'{}", in_quotes(name),
        printable(name),
        name.size() == 2
            ? fmt::format(". With a subscript, {0}_{1} does what {0} does", name[0], name[1])
            : "");
  return "a rule rewrites one symbol; put the others in a context, as in A < B > C";
}

/// Thrown where a grammar proves to be conditional after all.
struct ProvesConditional : std::exception {};

/// Which rules may rewrite the symbols of a word.
enum class SymbolSource { system, turtle };

class Numbering {
 public:
  Numbering(Grammar& grammar, Phase last)
      : grammar_(grammar), system_(grammar.system), actions_(system_, grammar.shapes.get()) {
    const std::array<std::vector<Production>, kPhases> sets{
        system_.productions, system_.decomposition.productions, system_.homomorphism.productions,
        actions_.rules()};
    for (std::size_t phase = 0; phase <= static_cast<std::size_t>(last); ++phase) {
      std::ranges::copy(sets.at(phase), std::back_inserter(grammar_.productions));
      phases_.resize(grammar_.productions.size(), static_cast<Phase>(phase));
    }
    const kernels::Instruction generation{kernels::Op::load, kernels::Operand::generation};
    scope_.names.emplace("generation", generation);
    if (system_.turtle == Turtle::houdini) scope_.names.emplace("t", generation);
    scope_.draws = &draws_;
    std::uint8_t index = 0;
    for (const std::string& name : grammar.varying_constants)
      scope_.names[name] = {kernels::Op::load, kernels::Operand::of_plant, 0, index++};
  }

  void run() {
    group_productions();
    read("", system_.ignore,
         [&](const WrittenSymbol& symbol) { ignored_.insert(symbol.spelling); });
    read("", system_.consider.value_or(""),
         [&](const WrittenSymbol& symbol) { considered_.insert(symbol.spelling); });
    Alternative start{};
    read_successor("", "[]", scope_, start);
    start = {};
    read_successor("", system_.axiom, scope_, start);
    grammar_.axiom = std::move(start.successor);
    grammar_.axiom_arguments = std::move(start.arguments);
    // The alphabet grows during this loop, until it is closed under the productions.
    for (std::size_t symbol = 0; symbol < grammar_.letters.size(); ++symbol) {
      auto alternatives = alternatives_of(symbol);
      grammar_.letters[symbol].alternatives = std::move(alternatives);
    }
    if (const auto cutter = numbers_.find("%");
        cutter != numbers_.end() && system_.turtle == Turtle::cpfg) {
      require_conditional();
      grammar_.cutter = cutter->second;
    }
    mark_corners_without_dots();
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", printable(system_.name), cause));
  }

  void require_conditional() const {
    if (!grammar_.is_conditional) throw ProvesConditional();
  }

  bool is_ignored(const std::string& spelling) const {
    const auto is_hidden = [&](const std::string& one) {
      return ignored_.contains(one) || (system_.consider && !considered_.contains(one));
    };
    if (spelling != "[" && spelling != "]") return is_hidden(spelling);
    return system_.turtle == Turtle::cpfg && is_hidden("[") && is_hidden("]");
  }

  /// The book's earlier figures have no '.', and outline a polygon with moves instead.
  void mark_corners_without_dots() {
    const auto opens = [&](const auto& known) {
      return !known.first.starts_with(kTurtlesOwn) &&
             grammar_.letters[known.second].command.action == Action::open_polygon;
    };
    if (grammar_.uses({Action::mark_vertex}) || std::ranges::none_of(numbers_, opens)) return;
    for (std::size_t symbol = 0; symbol < keys_.size(); ++symbol) {
      Command& command = grammar_.letters[symbol].command;
      const bool moves = command.action == Action::draw || command.action == Action::move;
      command.marks_corner |=
          !keys_[symbol].starts_with(kTurtlesOwn) &&
          (command.action == Action::open_polygon || (moves && system_.turtle != Turtle::cpfg));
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
  void read(const std::string& owner, const std::string& text, const Visit& visit,
            SymbolSource alphabet = SymbolSource::system) const {
    locating(owner, text, [&] {
      for_each_symbol(
          text, alphabet == SymbolSource::system ? notation_ : Notation{.has_parameters = true},
          [&](const WrittenSymbol& symbol) {
            if (symbol.arguments.size() > kMostParameters) {
              throw TextFault(symbol.offset,
                              fmt::format("a symbol takes at most {} parameters", kMostParameters));
            }
            visit(symbol);
          });
    });
  }

  void group_productions() {
    for (std::size_t index = 0; index < grammar_.productions.size(); ++index) {
      const Production& rule = grammar_.productions[index];
      if (phases_[index] == Phase::turtle && !notation_.has_parameters &&
          rule.predecessor.ends_with(')'))
        continue;
      std::size_t symbols = 0;
      read(rule.predecessor, rule.predecessor, [&](const WrittenSymbol& symbol) {
        if (++symbols > 1) throw TextFault(symbol.offset, advice_on_predecessor(rule.predecessor));
        grammar_.is_conditional |=
            phases_[index] != Phase::turtle && (!symbol.arguments.empty() || has_context(rule) ||
                                                !trim(rule.condition + rule.odds).empty());
        std::vector<std::size_t>& group = groups_[key_of(symbol)];
        if (!rule.weighted || checked_weight(rule.weight) > 0) group.push_back(index);
      });
      if (symbols == 0) fail("a rule has no predecessor");
    }
    for (auto& [key, group] : groups_) {
      if (group.empty() && system_.turtle != Turtle::houdini)
        fail("every rule for " + in_quotes(trim(key)) + " has weight 0");
      if (system_.precedence == Precedence::order) continue;
      std::stable_partition(group.begin(), group.end(),
                            [&](std::size_t i) { return has_context(grammar_.productions[i]); });
    }
    std::erase_if(groups_, [](const auto& group) { return group.second.empty(); });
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

  Symbol number(const WrittenSymbol& symbol, SymbolSource alphabet = SymbolSource::system) {
    const bool is_own = alphabet == SymbolSource::turtle && !is_one_of(symbol.letter, U"[]");
    return number(is_own ? kTurtlesOwn + key_of(symbol) : key_of(symbol), [&] {
      return Letter{symbol.spelling,
                    is_own ? actions_.of_own_alphabet(symbol) : actions_.of(symbol),
                    {},
                    symbol.arguments.size(),
                    is_ignored(symbol.spelling)};
    });
  }

  Program compile_argument(std::string_view text, std::size_t offset, const Scope& scope,
                           Phase phase) const {
    Program program = compile_expression(text, offset, scope);
    if (!system_.has_single_parameters || phase == Phase::turtle) return program;
    if (is_constant(program)) program[0].constant = static_cast<float>(program[0].constant);
    if (!is_constant(program)) program.push_back({kernels::Op::to_single});
    return program;
  }

  Symbol number_with_constants(const WrittenSymbol& symbol) {
    if (groups_.contains(key_of(symbol))) require_conditional();
    std::string spelling = symbol.spelling;
    std::vector<double> values;
    for (const auto& [text, offset] : symbol.arguments) {
      const Program program = compile_argument(text, offset, scope_, Phase::production);
      if (!is_constant(program)) require_conditional();
      values.push_back(program[0].constant);
      spelling += (values.size() == 1 ? '(' : ',') +
                  (system_.has_single_parameters
                       ? fmt::format("{}", static_cast<float>(values.back()) + 0.0F)
                       : format_parameter(values.back()));
    }
    spelling += ')';
    return number(spelling, [&] {
      return Letter{spelling, command_of({spelling, actions_.of(symbol)}, values)};
    });
  }

  void read_successor(const std::string& owner, const std::string& text, const Scope& scope,
                      Alternative& into) {
    const SymbolSource alphabet =
        into.phase == Phase::turtle ? SymbolSource::turtle : SymbolSource::system;
    read(
        owner, text,
        [&](const WrittenSymbol& symbol) {
          if (!grammar_.is_conditional && !symbol.arguments.empty()) {
            into.successor.push_back(number_with_constants(symbol));
            return;
          }
          into.successor.push_back(number(symbol, alphabet));
          for (const auto& [argument, offset] : symbol.arguments) {
            into.arguments.push_back(compile_argument(argument, offset, scope, into.phase));
          }
        },
        alphabet);
  }

  static void bind(const WrittenSymbol& symbol, std::size_t module, Scope& scope) {
    if (module > kMostContextCaptures) {
      throw TextFault(symbol.offset, fmt::format("contexts hold at most {} symbols with parameters",
                                                 kMostContextCaptures));
    }
    std::uint8_t index = 0;
    for (const auto& [text, offset] : symbol.arguments) {
      if (!is_name(trim(text))) {
        const double value = parse_number(text).value_or(0);
        throw TextFault(offset,
                        "expected a parameter's name; test its value in a condition" +
                            (value > 0 && value < 1 ? ". Or " + advice_on_weight(text) : ""));
      }
      kernels::Instruction& load = scope.names[std::string(trim(text))];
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
        if (is_ignored(symbol.spelling)) {
          throw TextFault(symbol.offset, in_quotes(symbol.spelling) +
                                             " is ignored, so this context can never match");
        }
        pattern.push_back(number(symbol));
        if (!symbol.arguments.empty()) bind(symbol, ++modules, scope);
      }
    });
    return pattern;
  }

  void read_condition(const Production& rule, Scope& scope, Alternative& into) const {
    locating(rule.predecessor, rule.condition, [&] {
      Condition condition = compile_condition(rule.condition, scope);
      into.condition = std::move(condition.test);
      into.locals = std::move(condition.locals);
    });
    if (rule.weighted && !trim(rule.odds).empty())
      locating(rule.predecessor, rule.odds,
               [&] { into.odds = compile_expression(rule.odds, 0, scope); });
    const bool may_lose = !into.odds.empty() ||
                          (system_.turtle == Turtle::houdini && rule.weighted && rule.weight < 1);
    if (may_lose) require_conditional();
    into.is_random = may_lose;
    into.is_fickle =
        may_lose || std::ranges::any_of(into.condition, [](const kernels::Instruction& step) {
          return step.operand == kernels::Operand::generation ||
                 step.operand == kernels::Operand::random;
        });
  }

  Alternative compile(std::size_t index) {
    const Production& rule = grammar_.productions[index];
    Alternative alternative{{}, rule.weighted ? rule.weight : 0, index, phases_[index]};
    if (alternative.phase != Phase::production) require_conditional();
    const std::uint32_t draws_before = draws_;
    Scope scope = grammar_.is_conditional ? scope_ : Scope{};
    scope.outer = &scope_;
    read(rule.predecessor, rule.predecessor,
         [&](const WrittenSymbol& symbol) { bind(symbol, 0, scope); });
    std::size_t modules = 0;
    alternative.left = read_context(rule, true, modules, scope);
    alternative.right = read_context(rule, false, modules, scope);
    read_condition(rule, scope, alternative);
    read_successor(rule.predecessor, rule.successor, scope, alternative);
    alternative.is_random |= draws_ > draws_before;
    return alternative;
  }

  std::vector<Alternative> alternatives_of(std::size_t symbol) {
    const auto group = groups_.find(keys_[symbol]);
    if (group == groups_.end()) return {{{static_cast<Symbol>(symbol)}, 0, std::nullopt}};
    std::vector<Alternative> alternatives;
    std::array<std::uint32_t, kPhases> draws{};
    for (const std::size_t index : group->second) {
      const bool joins_choice = alternatives.empty() || (alternatives[0].weight > 0 &&
                                                         grammar_.productions[index].weighted);
      if (!grammar_.is_conditional && !joins_choice && phases_[index] == Phase::production)
        continue;
      std::uint32_t& own_draws = draws.at(static_cast<std::size_t>(phases_[index]));
      draws_ = own_draws;
      alternatives.push_back(compile(index));
      own_draws = draws_;
    }
    if (grammar_.is_conditional || system_.variants > 0 || alternatives.size() > 1)
      count_tokens(alternatives.size());
    return alternatives;
  }

  Grammar& grammar_;
  const System& system_;
  TurtleActions actions_;
  Notation notation_ = notation_of(system_);
  Scope scope_ = scope_of(system_);
  std::uint32_t draws_ = 0;
  std::vector<Phase> phases_;  // By production.
  std::set<std::string> ignored_;
  std::set<std::string> considered_;
  std::unordered_map<std::string, std::vector<std::size_t>> groups_;
  std::unordered_map<std::string, Symbol> numbers_;
  std::vector<std::string> keys_;                                // By symbol.
  std::size_t tokens_ = system_.turtle == Turtle::cpfg ? 1 : 0;  // One stands for what is cut.
};

}  // namespace

void number_symbols(Grammar& grammar, Phase last) {
  try {
    Numbering(grammar, last).run();
  } catch (const ProvesConditional&) {
    grammar.is_conditional = true;
    grammar.letters.clear();
    grammar.productions.clear();
    Numbering(grammar, last).run();
  }
}

}  // namespace lsys
