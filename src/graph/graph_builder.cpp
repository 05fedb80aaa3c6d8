#include "graph/graph_builder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "graph/node_maker.hpp"
#include "word/schedule.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

// An edge takes about as long to build as this many symbols take to stream.
constexpr double kSymbolsPerEdge = 8;
// Modules may begin to repeat only in late generations. So the builder goes on without any gain for
// a small share of the time that streaming would take, and within these numbers of edges.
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

/// Which rules can yet rewrite a letter.
struct Prospects {
  explicit Prospects(const Letter& letter)
      : grows(!letter.is_finished()),
        is_interpreted(letter.has_rules_in(Phase::homomorphism) ||
                       letter.has_rules_in(Phase::turtle)),
        may_wait(letter.has_rules_in(Phase::decomposition) ||
                 std::ranges::any_of(letter.alternatives, &Alternative::is_fickle)) {}

  bool grows;
  bool is_interpreted;
  bool may_wait;  ///< Whether a module that the productions have passed over can grow later.
};

/// First makes a draft for each module of each generation, from the axiom on. Then makes nodes of
/// the drafts, from the last.
class GraphBuilder {
 public:
  GraphBuilder(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings,
               bool interprets)
      : grammar_(grammar),
        steps_(make_graph_steps(grammar, seed)),
        schedule_(grammar),
        engine_(make_cpu_engine(settings)),
        most_bytes_(std::min<std::size_t>(settings.memory / 4, kGrown)),
        leaves_keep_variants_(!interprets && grammar.has_variants()) {
    const std::vector<double> zeros(grammar.stride());
    for (std::size_t symbol = 0; symbol < grammar.letters.size(); ++symbol)
      leaves_.number(static_cast<Symbol>(symbol), zeros);
    for (const Letter& letter : grammar.letters)
      prospects_.emplace_back(letter).is_interpreted &= interprets;
    if (!interprets) steps_.steps.resize(end_of_generations_);
  }

  /// Returns whether it got to the end.
  bool draft() {
    WordStream stream(*engine_, steps_);
    drafts_.add();
    add_modules(0, steps_.start.word, steps_.start.parameters, 1);
    WordPart parents;
    for (std::size_t step = 0;;) {
      note_size(step);
      if (step == end_of_generations_) start_interpreting();
      if (step == steps_.steps.size()) return true;
      parents.step = step++;
      if (waiting_.copies.empty()) continue;
      if (!may_go_on()) return false;
      waiting_.modules.move_to(parents);
      const WordStream::Rewritten rewritten = stream.rewrite(parents);
      rewrite(parents, std::exchange(waiting_.copies, {}), rewritten);
      step = rewritten.next_step;
    }
  }

  std::vector<LogSize> take_sizes() {
    if (grammar_.interprets())
      scale_to_interpreted(sizes_, last_generation_.measured(1), finished_.measured(1));
    return std::move(sizes_);
  }

  ModuleGraph finish() {
    std::vector<NodeId> node_of(drafts_.size());
    const auto node_for = [&](std::uint32_t child) {
      if (child < kGrown) return child;
      return node_of[child >= kDraft ? child - kDraft : child - kGrown + first_grown_];
    };
    NodeMaker nodes(leaves_.size());
    for (std::size_t draft = drafts_.size() - 1; draft > 0; --draft)
      node_of[draft] = nodes.make(drafts_[draft], node_for);
    ModuleGraph graph{{}, std::move(nodes).make_root(drafts_[0], node_for)};
    leaves_.move_to(graph.modules);
    return graph;
  }

 private:
  // Added to the number of a child that is no leaf: among the drafts, or among the grown modules.
  static constexpr std::uint32_t kDraft = 1U << 31;
  static constexpr std::uint32_t kGrown = 1U << 30;

  /// Modules that wait for a step, and how often each is in the word.
  struct Waiting {
    ModuleSet modules;
    std::vector<double> copies{};
    SizeTally tally{};

    std::uint32_t add(const Letter& letter, Symbol symbol, std::span<const double> numbers,
                      double more) {
      const std::uint32_t number = modules.number(symbol, numbers);
      copies.resize(modules.size());
      copies[number] += more;
      tally.add(letter, more);
      return number;
    }
  };

  void start_interpreting() {
    last_generation_ = finished_ + grown_.tally;
    first_grown_ = first_waiting_;
    std::swap(waiting_, grown_);
  }

  /// `copies` says how often each of the `parents` is in its generation.
  void rewrite(const WordPart& parents, const std::vector<double>& copies,
               const WordStream::Rewritten& rewritten) {
    const std::span symbols(rewritten.successors.symbols.address(),
                            rewritten.successors.symbols.size());
    const std::span numbers(rewritten.successors.parameters.address(),
                            rewritten.successors.parameters.size());
    const Rewriting& table = steps_.tables[steps_.steps[parents.step]];
    first_waiting_ += static_cast<std::uint32_t>(copies.size());
    waiting_.tally = {};
    for (std::size_t i = 0, at = 0; i < copies.size(); ++i) {
      const Token token = rewritten.tokens[i];
      const std::size_t count = table.pieces[token].length;
      const Symbol symbol = parents.word[i];
      const bool has_grown =
          steps_.conditional != nullptr && token == symbol && !prospects_[symbol].may_wait &&
          steps_.steps[parents.step] == static_cast<std::uint8_t>(Phase::production);
      drafts_.add();
      add_modules(has_grown ? end_of_generations_ : rewritten.next_step, symbols.subspan(at, count),
                  numbers.subspan(at * steps_.stride, count * steps_.stride), copies[i]);
      at += count;
    }
  }

  /// Adds modules as the children of the latest draft. They have been through `steps` steps.
  void add_modules(std::size_t steps, std::span<const Symbol> symbols,
                   std::span<const double> numbers, double copies) {
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      const Letter& letter = grammar_.letters[symbols[i]];
      const auto own = numbers.subspan(i * steps_.stride, steps_.stride);
      const Prospects& prospects = prospects_[symbols[i]];
      std::uint32_t child = symbols[i];
      if (steps < end_of_generations_
              ? prospects.grows
              : steps > end_of_generations_ && steps < steps_.steps.size() &&
                    prospects.is_interpreted) {
        child = kDraft + first_waiting_ + waiting_.add(letter, symbols[i], own, copies);
      } else if (steps <= end_of_generations_ && prospects.is_interpreted) {
        child = kGrown + grown_.add(letter, symbols[i], own, copies);
      } else {
        if (letter.arity > 0 || leaves_keep_variants_) child = leaves_.number(symbols[i], own);
        finished_.add(letter, copies);
      }
      drafts_.items.push_back(child);
    }
    drafts_.pieces.back().length = static_cast<std::uint32_t>(symbols.size());
  }

  void note_size(std::size_t step) {
    if (steps_.conditional == nullptr || work_ > kMostCountedSymbols) return;
    const SizeTally all = finished_ + waiting_.tally + grown_.tally;
    work_ += all.work();
    const bool is_past_counting = work_ > kMostCountedSymbols && step < end_of_generations_;
    if (schedule_.ends_generation(step) || is_past_counting) sizes_.push_back(all.measured(work_));
  }

  bool may_go_on() {
    const std::size_t edges = drafts_.items.size();
    const std::size_t bytes = edges * sizeof(NodeId) + drafts_.size() * sizeof(kernels::Piece);
    if (bytes + leaves_.bytes() + waiting_.modules.bytes() + grown_.modules.bytes() > most_bytes_)
      return false;
    const auto cost = static_cast<double>(edges);
    if (sizes_.empty() || cost <= trial_ || cost * kSymbolsPerEdge < work_) return true;
    const double streaming =
        std::pow(10, Growth(sizes_, grammar_.system.iterations).last().all_generations);
    trial_ = std::min(streaming / kSymbolsPerTrialEdge, kLongestTrial);
    return cost <= trial_;
  }

  const Grammar& grammar_;
  Derivation steps_;
  Schedule schedule_;
  std::size_t end_of_generations_ =
      grammar_.interprets() ? schedule_.end_of_generations() : steps_.steps.size();
  std::vector<Prospects> prospects_;  // By symbol.
  std::unique_ptr<Engine> engine_;
  std::size_t most_bytes_;
  bool leaves_keep_variants_;

  Pieces<std::uint32_t> drafts_;
  ModuleSet leaves_{grammar_, leaves_keep_variants_ ? grammar_.stride() : grammar_.arity(),
                    leaves_keep_variants_};
  Waiting waiting_{{grammar_, steps_.stride, grammar_.has_variants()}};  // For the next step.
  Waiting grown_ = waiting_;                                             // To be interpreted.
  // The numbers of the first drafts of the waiting modules.
  std::uint32_t first_waiting_ = 1;
  std::uint32_t first_grown_ = 0;

  SizeTally finished_;
  SizeTally last_generation_;
  std::vector<LogSize> sizes_;
  double work_ = 0;
  double trial_ = kLeastTrial;
};

bool try_drafting(GraphBuilder& builder) {
  try {
    return builder.draft();
  } catch (const kernels::OverBudget&) {
    return false;
  } catch (const InputError&) {
    return false;  // The part of the word that is wanted may not reach the fault.
  }
}

}  // namespace

std::optional<BuiltGraph> build_graph(const Grammar& grammar, std::uint64_t seed,
                                      const EngineSettings& settings) {
  GraphBuilder builder(grammar, seed, settings, /*interprets=*/true);
  if (!try_drafting(builder)) return std::nullopt;
  auto [modules, children] = builder.finish();
  return BuiltGraph{
      {grammar, std::move(modules.word), std::move(modules.parameters), std::move(children)},
      builder.take_sizes()};
}

std::optional<ModuleGraph> build_module_graph(const Grammar& grammar, std::uint64_t seed,
                                              const EngineSettings& settings) {
  GraphBuilder builder(grammar, seed, settings, /*interprets=*/false);
  return try_drafting(builder) ? std::optional(builder.finish()) : std::nullopt;
}

}  // namespace lsys
