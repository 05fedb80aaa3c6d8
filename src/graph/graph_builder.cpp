#include "graph/graph_builder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "graph/node_maker.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

// An edge takes about as long to build as this many symbols take to stream.
constexpr double kSymbolsPerEdge = 8;
// Modules may begin to repeat only late. So it builds on regardless for a small share of the time
// that streaming would take, and within these numbers of edges.
constexpr double kSymbolsPerTrialEdge = 256;
constexpr double kLeastTrial = 1 << 15;
constexpr double kLongestTrial = 1 << 22;
constexpr double kMostCountedSymbols = 1e250;

/// Distinct modules, each as its symbol and the bits of its numbers, so that none is rounded.
class ModuleSet {
 public:
  /// It keeps `stride` numbers of each. With `keeps_variant`, the last is the module's variant.
  ModuleSet(const Grammar& grammar, std::size_t stride, bool keeps_variant)
      : grammar_(&grammar), keeps_variant_(keeps_variant), key_(1 + stride) {}

  std::uint32_t number(Symbol symbol, std::span<const double> numbers) {
    std::ranges::fill(key_, 0);
    key_[0] = symbol;
    for (std::size_t k = 0; k < grammar_->letters[symbol].arity; ++k)
      key_[1 + k] = std::bit_cast<std::uint64_t>(numbers[k]);
    if (keeps_variant_) key_.back() = std::bit_cast<std::uint64_t>(numbers.back());
    return keys_.number(key_);
  }

  std::size_t size() const { return keys_.lists().size(); }
  std::size_t bytes() const { return keys_.bytes(); }

  /// Hands them over in order, and starts afresh.
  void move_to(WordPart& part) {
    part.word.clear();
    part.parameters.clear();
    for (std::size_t module = 0; module < size(); ++module) {
      const std::span<const std::uint64_t> key = keys_.lists()[module];
      part.word.push_back(static_cast<Symbol>(key[0]));
      for (const std::uint64_t bits : key.subspan(1))
        part.parameters.push_back(std::bit_cast<double>(bits));
    }
    keys_.clear();
  }

 private:
  const Grammar* grammar_;
  bool keeps_variant_;
  std::vector<std::uint64_t> key_;
  Numberer<std::uint64_t> keys_;
};

/// First makes a draft for each module of each generation, from the axiom on. Then makes nodes of
/// the drafts, from the last.
class GraphBuilder {
 public:
  GraphBuilder(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings)
      : grammar_(grammar),
        steps_(make_graph_steps(grammar, seed)),
        engine_(make_cpu_engine(settings)),
        most_bytes_(std::min<std::size_t>(settings.memory / 4, kDraft)) {
    const std::vector<double> zeros(grammar.arity());
    for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol)
      leaves_.number(static_cast<Symbol>(symbol), zeros);
  }

  /// Returns whether it got to the end.
  bool draft() {
    WordStream stream(*engine_, steps_);
    drafts_.add();
    add_modules(0, steps_.start.word, steps_.start.parameters, 1);
    WordPart parents;
    for (std::size_t step = 0;; ++step) {
      note_size();
      if (step == steps_.steps.size()) return true;
      if (waiting_.size() == 0) continue;
      if (!may_go_on()) return false;
      parents.step = step;
      waiting_.move_to(parents);
      rewrite(parents, std::exchange(copies_, {}), stream.rewrite(parents));
    }
  }

  BuiltGraph finish() && {
    std::vector<NodeId> node_of(drafts_.size());
    const auto node_for = [&](std::uint32_t child) {
      return child >= kDraft ? node_of[child - kDraft] : child;
    };
    NodeMaker nodes(leaves_.size());
    for (std::size_t draft = drafts_.size() - 1; draft > 0; --draft)
      node_of[draft] = nodes.make(drafts_[draft], node_for);
    Pieces<NodeId> lists = std::move(nodes).make_root(drafts_[0], node_for);
    WordPart modules;
    leaves_.move_to(modules);
    return {{grammar_, std::move(modules.word), std::move(modules.parameters), std::move(lists)},
            std::move(sizes_)};
  }

 private:
  static constexpr std::uint32_t kDraft = 1U << 31;  // Added to a child that is no leaf.

  /// `copies` says how often each of the `parents` is in its generation.
  void rewrite(const WordPart& parents, const std::vector<double>& copies,
               const WordStream::Rewritten& rewritten) {
    const std::span symbols(rewritten.successors.symbols.address(),
                            rewritten.successors.symbols.size());
    const std::span numbers(rewritten.successors.parameters.address(),
                            rewritten.successors.parameters.size());
    const Rewriting& table = steps_.tables[steps_.steps[parents.step]];
    first_waiting_ += static_cast<std::uint32_t>(copies.size());
    unfinished_ = {};
    for (std::size_t i = 0, at = 0; i < copies.size(); ++i) {
      const Token token = rewritten.tokens[i];
      const std::size_t count = table.pieces[token].length;
      // A module that no rule matches now will never be matched.
      const bool stays = steps_.conditional != nullptr && token == parents.word[i];
      drafts_.add();
      add_modules(stays ? steps_.steps.size() : parents.step + 1, symbols.subspan(at, count),
                  numbers.subspan(at * steps_.stride, count * steps_.stride), copies[i]);
      at += count;
    }
  }

  /// As the children of the latest draft. They have been through that many steps.
  void add_modules(std::size_t steps, std::span<const Symbol> symbols,
                   std::span<const double> numbers, double copies) {
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      const Letter& letter = grammar_.letters[symbols[i]];
      const auto own = numbers.subspan(i * steps_.stride, steps_.stride);
      std::uint32_t child = symbols[i];
      if (steps == steps_.steps.size() || !letter.alternatives[0].production) {
        if (letter.arity > 0) child = leaves_.number(symbols[i], own);
        finished_.add(letter, copies);
      } else {
        const std::uint32_t number = waiting_.number(symbols[i], own);
        if (number == copies_.size()) copies_.push_back(0);
        copies_[number] += copies;
        child = kDraft + first_waiting_ + number;
        unfinished_.add(letter, copies);
      }
      drafts_.items.push_back(child);
    }
    drafts_.pieces.back().length = static_cast<std::uint32_t>(symbols.size());
  }

  void note_size() {
    if (steps_.conditional == nullptr || work_ > kMostCountedSymbols) return;
    const SizeTally all{finished_.symbols + unfinished_.symbols,
                        finished_.segments + unfinished_.segments,
                        finished_.text_bytes + unfinished_.text_bytes};
    sizes_.push_back(all.measured(work_ += all.symbols));
  }

  bool may_go_on() {
    const std::size_t edges = drafts_.items.size();
    const std::size_t bytes = edges * sizeof(NodeId) + drafts_.size() * sizeof(kernels::Piece);
    if (bytes + leaves_.bytes() + waiting_.bytes() > most_bytes_) return false;
    const auto cost = static_cast<double>(edges);
    if (sizes_.empty() || cost <= trial_ || cost * kSymbolsPerEdge < work_) return true;
    const double streaming =
        std::pow(10, Growth(sizes_, grammar_.system.iterations).last().all_generations);
    trial_ = std::min(streaming / kSymbolsPerTrialEdge, kLongestTrial);
    return cost <= trial_;
  }

  const Grammar& grammar_;
  Derivation steps_;
  std::unique_ptr<Engine> engine_;
  std::size_t most_bytes_;

  Pieces<std::uint32_t> drafts_;
  ModuleSet leaves_{grammar_, grammar_.arity(), false};
  // The modules that the next step rewrites, and how often each is in its generation.
  ModuleSet waiting_{grammar_, steps_.stride, grammar_.has_variants()};
  std::vector<double> copies_;
  std::uint32_t first_waiting_ = 1;  // Its draft.

  SizeTally finished_;
  SizeTally unfinished_;
  std::vector<LogSize> sizes_;
  double work_ = 0;
  double trial_ = kLeastTrial;
};

}  // namespace

std::optional<BuiltGraph> build_graph(const Grammar& grammar, std::uint64_t seed,
                                      const EngineSettings& settings) {
  GraphBuilder builder(grammar, seed, settings);
  try {
    if (!builder.draft()) return std::nullopt;
  } catch (const kernels::OverBudget&) {
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // The part of the word that is wanted may not reach the fault.
  }
  return std::move(builder).finish();
}

}  // namespace lsys
