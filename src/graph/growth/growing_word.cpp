#include "graph/growth/growing_word.hpp"

#include <algorithm>
#include <cmath>

#include "backends/workers.hpp"
#include "graph/growth/blended_graph.hpp"
#include "graph/growth/maturity.hpp"
#include "graph/node_maker.hpp"
#include "word/counts.hpp"
#include "word/schedule.hpp"

namespace lsys {
namespace {

constexpr std::size_t kModulesAtOnce = 1 << 15;

/// What a word's source and its survey share.
struct Growing {
  TwoGenerations rules;
  Options options;
  Tuning tuning;
  Workers workers{options.threads};

  EngineSettings engine_settings() {
    return {options.memory, workers, tuning, 3 + rules.older.arity() / 3, false, options.poll};
  }
};

Derivation generations_of(const Grammar& grammar, std::uint64_t seed) {
  Derivation derivation = make_derivation(grammar, Shortcut::none, 0, seed);
  derivation.steps.resize(Schedule(grammar).end_of_generations());
  return derivation;
}

/// Derives the older generation, and goes through the commands of its modules.
class CommandStream {
 public:
  explicit CommandStream(Growing& growing) : growing_(growing) {}

  /// Null at the end. Valid until the next call.
  const GrowingCommand* next() {
    while (waiting_.empty()) {
      if (next_module_ == modules_ && !fetch()) return nullptr;
      waiting_ = last_round_.blend_of(next_module_++, {tracker_.paint}).commands;
    }
    const GrowingCommand* const one = waiting_.data();
    waiting_ = waiting_.subspan(1);
    if (one->command.action == Action::none && (depth_ += one->command.amount > 0 ? 1 : -1) < 0)
      report_stray_close(growing_.rules.newer, growing_.options.seed);
    tracker_.take(one->command);
    ++taken_;
    return one;
  }

  std::uint64_t taken() const { return taken_; }

 private:
  bool fetch() {
    const std::size_t most = growing_.rules.older.has_contexts() ? SIZE_MAX : kModulesAtOnce;
    const std::size_t stride = generations_.stride;
    WordPart part;
    while (part.word.size() < most &&
           (!chunk_.symbols.empty() || !(chunk_ = word_.next()).symbols.empty())) {
      const std::size_t count = std::min(most - part.word.size(), chunk_.symbols.size());
      const std::size_t rest = chunk_.symbols.size() - count;
      part.word.insert(part.word.end(), chunk_.symbols.address(), chunk_.symbols.address() + count);
      part.parameters.insert(part.parameters.end(), chunk_.parameters.address(),
                             chunk_.parameters.address() + count * stride);
      chunk_ = {chunk_.symbols.slice(count, rest),
                chunk_.parameters.slice(count * stride, rest * stride)};
    }
    modules_ = part.word.size();
    next_module_ = 0;
    last_round_.take(std::move(part));
    return modules_ > 0;
  }

  Growing& growing_;
  std::unique_ptr<Engine> engine_ = make_cpu_engine(growing_.engine_settings());
  Derivation generations_ = generations_of(growing_.rules.older, growing_.options.seed);
  WordStream word_{*engine_, generations_};
  LastRound last_round_{*engine_, growing_.rules, growing_.options.seed};
  PaintTracker tracker_{growing_.rules.older.system};
  kernels::Modules chunk_{};  // What is left of it.
  std::size_t modules_ = 0;
  std::size_t next_module_ = 0;
  std::span<const GrowingCommand> waiting_;
  std::int64_t depth_ = 0;
  std::uint64_t taken_ = 0;
};

/// A copy goes on from where the original was, by deriving the word up to there again.
class GrowingSource {
 public:
  GrowingSource(std::shared_ptr<Growing> growing, const CommandWord& word)
      : growing_(std::move(growing)) {
    alphabet_.letters = word.letters;
  }

  void operator()(std::size_t most, WordPart& part) {
    std::shared_ptr<CommandStream>& stream = stream_.own;
    if (!stream) stream = std::make_shared<CommandStream>(*growing_);
    while (stream->taken() < given_) stream->next();
    part.word.clear();
    part.parameters.clear();
    for (; part.word.size() < most; ++given_) {
      const GrowingCommand* const one = stream->next();
      if (one == nullptr) return;
      part.word.push_back(alphabet_.letter_for(one->command));
      part.parameters.push_back(one->command.amount);
    }
  }

 private:
  /// A copy starts without the stream, which holds much memory.
  struct Unshared {
    Unshared() = default;
    Unshared(const Unshared& /*other*/) {}
    Unshared& operator=(const Unshared&) = delete;

    std::shared_ptr<CommandStream> own;
  };

  std::shared_ptr<Growing> growing_;
  CommandWord alphabet_;
  Unshared stream_;
  std::uint64_t given_ = 0;
};

void add_source(CommandWord& word, const std::shared_ptr<Growing>& growing) {
  const auto growth_of = [&](const Grammar& grammar) {
    return grammar.is_conditional
               ? probe_growth(grammar, growing->options.seed, growing->engine_settings())
               : Growth(grammar);
  };
  word.growth = growth_of(growing->rules.newer);
  if (!std::isfinite(word.growth->last().segments)) word.growth = growth_of(growing->rules.older);
  word.source = GrowingSource(growing, word);
  word.maturity = [growing] {
    MaturitySurvey survey;
    CommandStream stream(*growing);
    while (const GrowingCommand* const one = stream.next()) survey.add(Weighing::of(*one));
    return survey.result();
  };
}

/// `weighings` are by module, and the nodes' follow them.
Maturity maturity_of(const BlendedGraph& graph, std::vector<Weighing> weighings) {
  constexpr long double kFinestShare = 1.0L / 2048;
  const std::size_t leaves = weighings.size();
  for (std::size_t node = 0; node < graph.children.size(); ++node) {
    Weighing sum;
    for (const NodeId child : graph.children[node]) sum = sum + weighings[child];
    weighings.push_back(sum);
  }
  MaturitySurvey survey;
  const long double few = weighings.back().segments * kFinestShare;
  for (std::vector<NodeId> ahead{static_cast<NodeId>(weighings.size() - 1)}; !ahead.empty();) {
    const NodeId id = ahead.back();
    ahead.pop_back();
    if (weighings[id].segments <= few) {
      survey.add(weighings[id]);
    } else if (id < leaves) {
      for (const GrowingCommand& one : graph.commands[id]) survey.add(Weighing::of(one));
    } else {
      const std::span<const NodeId> children = graph.children[id - leaves];
      ahead.insert(ahead.end(), children.rbegin(), children.rend());
    }
  }
  return survey.result();
}

/// Each leaf of the older generation's graph becomes a node of its commands.
void add_graph(CommandWord& word, const BlendedGraph& graph) {
  const std::size_t leaves = graph.commands.size();
  Pieces<NodeId> words;
  std::vector<Weighing> weighings(leaves);
  for (std::size_t leaf = 0; leaf < leaves; ++leaf) {
    words.add();
    for (const GrowingCommand& one : graph.commands[leaf]) {
      words.extend(std::array{word.leaf_for(one.command)});
      weighings[leaf] = weighings[leaf] + Weighing::of(one);
    }
  }
  NodeMaker nodes(word.symbols.size());
  std::vector<NodeId> node_of;
  for (std::size_t leaf = 0; leaf < leaves; ++leaf)
    node_of.push_back(nodes.make(words[leaf], std::identity()));
  const auto node_for = [&](NodeId id) { return node_of[id]; };
  const std::size_t root = graph.children.size() - 1;
  for (std::size_t node = 0; node < root; ++node)
    node_of.push_back(nodes.make(graph.children[node], node_for));
  word.children = std::move(nodes).make_root(graph.children[root], node_for);
  word.maturity = [maturity = maturity_of(graph, std::move(weighings))] { return maturity; };
}

}  // namespace

CommandWord grow_word(System system, const Options& options, const Tuning& tuning,
                      const std::function<bool(const Grammar&)>& tries_graph) {
  const std::shared_ptr<Growing> growing(
      new Growing{TwoGenerations(std::move(system)), options, tuning});
  const Grammar& older = growing->rules.older;
  CommandWord word;
  word.rules = {growing, &growing->rules.newer};
  for (const Letter& letter : older.letters) {
    for (const Command& form :
         forms_of(letter.command, growing->rules.fraction, older.system.tropism.has_value()))
      word.letter_for(form);
  }
  if (older.has_balanced_successors()) check_axiom_brackets(older);
  const std::optional<ModuleGraph> graph =
      tries_graph(older) ? build_module_graph(older, options.seed, growing->engine_settings())
                         : std::nullopt;
  const std::optional<BlendedGraph> blended =
      graph ? blend_graph(*graph, growing->rules, *make_cpu_engine(growing->engine_settings()),
                          options.seed)
            : std::nullopt;
  blended ? add_graph(word, *blended) : add_source(word, growing);
  return word;
}

}  // namespace lsys
