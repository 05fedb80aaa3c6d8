#include "scene/organs.hpp"

#include "word/schedule.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr const char* kRest = "rest";

}  // namespace

/// Adds one plant. It marks the organs in the last generation, and follows the marks through the
/// rounds that interpret it.
class Organs::Reader {
 public:
  Reader(Scene& plant, Organs& organs)
      : engine_(plant.engine()),
        grammar_(plant.grammar()),
        seed_(plant.options().seed),
        all_(organs) {
    for (const Letter& letter : grammar_.letters) {
      Traits& own = traits_.emplace_back(
          Traits{organ_kind_of(grammar_.system, letter), letter.command.action == Action::cut});
      for_each_record(Content::both, letter.command, [&](kernels::Corner corner) {
        ++(corner == kernels::Corner::none ? own.segments : own.records);
      });
    }
  }

  void read() {
    const Derivation whole = make_derivation(grammar_, Shortcut::none, 0, seed_);
    Derivation generations = whole;
    if (grammar_.interprets()) generations.steps.resize(Schedule(grammar_).end_of_generations());
    WordStream words(engine_, generations);
    std::optional<WordStream> rounds;
    if (grammar_.interprets()) rounds.emplace(engine_, whole);
    for (WordPart part; fetch(words, generations.steps.size(), part);) {
      marks_.clear();
      std::span<const Symbol> word = part.word;
      std::size_t step = part.step;
      for (mark(word); step < whole.steps.size() && !word.empty();) {
        const auto phase = whole.steps[step];
        const auto rewritten =
            step == part.step ? rounds.value().rewrite(part) : rounds.value().rewrite_again();
        move_marks(symbol_reader_.read(rewritten.tokens), whole.tables[phase]);
        word = symbol_reader_.read(rewritten.successors.symbols);
        step = rewritten.next_step;
        if (phase != static_cast<std::uint8_t>(Phase::turtle)) mark(word);
      }
      follow(word);
    }
  }

 private:
  struct Traits {
    std::int32_t kind;
    bool cuts;
    std::uint8_t segments = 0, records = 0;
  };
  /// An organ starts before that module, or with the kind 0 ends there.
  struct Mark {
    std::size_t position;
    std::int32_t kind;
  };
  struct Branch {
    std::int32_t bearer = 0;  // The organ of the last segment.
    bool is_cut = false;
  };

  /// With contexts, a part is the whole generation.
  bool fetch(WordStream& words, std::size_t step, WordPart& part) {
    part = {step};
    for (bool goes_on = true; goes_on;) {
      const kernels::Modules chunk = words.next();
      const std::span<const Symbol> symbols = symbol_reader_.read(chunk.symbols);
      const std::span<const double> parameters = parameter_reader_.read(chunk.parameters);
      part.word.insert(part.word.end(), symbols.begin(), symbols.end());
      part.parameters.insert(part.parameters.end(), parameters.begin(), parameters.end());
      goes_on = !symbols.empty() && grammar_.has_contexts();
    }
    return !part.word.empty();
  }

  /// A module right within an organ of its own kind is a part of that.
  void mark(std::span<const Symbol> word) {
    std::vector<Mark> merged;
    std::vector<std::int32_t> kinds{0};
    auto older = marks_.begin();
    for (std::size_t i = 0; i < word.size(); ++i) {
      const std::int32_t kind = traits_[word[i]].kind;
      if (kind == 0) continue;
      for (; older != marks_.end() && older->position <= i; merged.push_back(*older++))
        older->kind != 0 ? kinds.push_back(older->kind) : kinds.pop_back();
      if (kind != kinds.back()) merged.insert(merged.end(), {{i, kind}, {i + 1, 0}});
    }
    merged.insert(merged.end(), older, marks_.end());
    marks_ = std::move(merged);
  }

  void move_marks(std::span<const Token> tokens, const Rewriting& successors) {
    std::size_t passed = 0;
    std::size_t length = 0;
    for (Mark& mark : marks_) {
      for (; passed < mark.position; ++passed) length += successors.pieces[tokens[passed]].length;
      mark.position = length;
    }
  }

  /// Goes through the word as the turtle does.
  void follow(std::span<const Symbol> word) {
    std::size_t passed = 0;
    for (const auto [position, kind] : marks_) {
      pass(word.subspan(passed, position - passed));
      passed = position;
      if (kind == 0) {
        open_.pop_back();
      } else if (branches_.back().is_cut) {
        open_.push_back(open_.back());
      } else {
        const std::int32_t parent = open_.size() > 1 ? open_.back() : branches_.back().bearer;
        open_.push_back(static_cast<std::int32_t>(all_.rows.size() - first_row_));
        all_.rows.push_back({kind, parent});
      }
      all_.runs_.push_back(
          {all_.segments_, all_.records_, static_cast<std::uint32_t>(first_row_ + open_.back())});
    }
    pass(word.subspan(passed));
    if (all_.rows.size() * (sizeof(Row) + 2 * sizeof(Run)) > engine_.memory().budget() / 2)
      throw kernels::OverBudget("the table of its organs");
  }

  void pass(std::span<const Symbol> symbols) {
    for (const Symbol symbol : symbols) {
      if (symbol == kOpen) branches_.push_back(Branch(branches_.back()));
      if (symbol == kClose && branches_.size() > 1) branches_.pop_back();
      const Traits& traits = traits_[symbol];
      Branch& branch = branches_.back();
      if (branch.is_cut |= traits.cuts; branch.is_cut) continue;
      all_.segments_ += traits.segments;
      all_.records_ += traits.records;
      if (traits.segments > 0) branch.bearer = open_.back();
    }
  }

  Engine& engine_;
  const Grammar& grammar_;
  std::uint64_t seed_;
  Organs& all_;
  std::size_t first_row_ = all_.rows.size() - 1;
  std::vector<Traits> traits_;  // By symbol.
  kernels::HostReader<Symbol> symbol_reader_{engine_.memory()};
  kernels::HostReader<double> parameter_reader_{engine_.memory()};
  std::vector<Mark> marks_;  // Of the present part, in order.
  std::vector<std::int32_t> open_{0};
  std::vector<Branch> branches_{Branch{}};
};

Organs::Organs(Scene& scene) {
  const Population& plants = scene.options().population;
  const bool needs_words = !scene.system().organs.empty() || plants.size() > 1;
  if (needs_words && scene.system().fraction > 0)
    throw InputError("organs are the modules of one generation, so they need a whole -n");
  const auto read = [&](Scene& plant) {
    plant.guard().check({});
    Reader(plant, *this).read();
  };
  for (std::uint64_t plant = 0; plant < plants.size(); ++plant) {
    runs_.push_back({segments_, records_, static_cast<std::uint32_t>(rows.size())});
    rows.push_back({0, -1});
    if (needs_words) plants.is_one_plant() ? read(scene) : scene.with_plant(plant, read, nullptr);
    ends.push_back(rows.size());
  }
}

std::optional<Organs> Organs::to_name(Scene& scene) {
  if (scene.system().organs.empty()) return std::nullopt;
  if (scene.system().fraction == 0 && !scene.plan().is_excerpt && !has_range(scene.options()))
    return Organs(scene);
  scene.whole().warn("its organs are named only in a whole figure, at a whole -n");
  return std::nullopt;
}

std::string Organs::name_of(std::uint32_t row, const System& system) const {
  const std::int32_t kind = rows[row].kind;
  return (kind > 0 ? system.organs[kind - 1] : kRest) + ('_' + std::to_string(row));
}

std::vector<std::string> organ_kinds(const System& system) {
  std::vector<std::string> kinds{kRest};
  kinds.insert(kinds.end(), system.organs.begin(), system.organs.end());
  return kinds;
}

}  // namespace lsys
