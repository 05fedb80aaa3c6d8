#include "job/job_setup.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "grammar/command_warnings.hpp"
#include "grammar/rule_warnings.hpp"
#include "grammar/setting_table.hpp"
#include "graph/graph_builder.hpp"
#include "graph/graph_sizes.hpp"
#include "graph/growth/growing_word.hpp"
#include "readers/drawn_values.hpp"
#include "scene/exact/long_turtle.hpp"
#include "word/counts.hpp"

namespace lsys {
namespace {

constexpr double kLogLongSteeredWord = 9;
constexpr double kLogLongestDerivedWord = 13;  // A longer one is refused, whatever it draws.
constexpr std::size_t kLeastMemory = std::size_t{1} << 20;

Options checked(Options options) {
  if (options.memory < kLeastMemory) throw InputError("--memory must be at least 1M");
  const Population& population = options.population;
  if (population.size() == 0) throw InputError("a population needs at least one plant");
  if (options.seed_of(population.size() - 1) < options.seed && population.seeds.empty())
    throw InputError("the seeds of a population must be below 2^64");
  for (const double side : population.scatter.value_or(std::array{0.0, 0.0})) {
    if (!(side >= 0 && side < 1e100)) throw InputError("--scatter needs sides from 0 to 1e100");
  }
  options.seed = options.seed_of(0);
  return options;
}

/// What the compiled parameters of a system's rules take of `--memory`. That is known from the
/// text, before it is spent.
std::size_t memory_for_rules(const System& system) {
  constexpr std::size_t kBytesPerParameter = 125;  // Measured, for short expressions.
  constexpr std::size_t kBesideTheBudget = 4 << 20;
  std::size_t parameters = 0;
  for (const auto* const rules :
       {&system.productions, &system.decomposition.productions, &system.homomorphism.productions}) {
    for (const Production& rule : *rules)
      parameters +=
          std::ranges::count(rule.successor, '(') + std::ranges::count(rule.successor, ',');
  }
  return system.parametric
             ? std::max(parameters * kBytesPerParameter, kBesideTheBudget) - kBesideTheBudget
             : 0;
}

System within_memory(System system, const Options& options) {
  if (memory_for_rules(system) > options.memory / 2)
    throw kernels::OverBudget("its very long rules");
  return system;
}

Phase last_phase(Answer answer) {
  return answer == Answer::word               ? Phase::decomposition
         : answer == Answer::interpreted_word ? Phase::homomorphism
                                              : Phase::turtle;
}

std::optional<CommandWord> word_between_generations(const System& system, const Options& options,
                                                    Answer answer, const Tuning& tuning) {
  if (system.fraction == 0 || last_phase(answer) != Phase::turtle) return std::nullopt;
  return grow_word(within_memory(first_plant(system, options), options), checked(options), tuning,
                   [&](const Grammar& older) { return tries_blended_graph(older, options); });
}

/// The text of a word between two generations is the later one's.
System at_whole_generation(System system) {
  check_settings(system);
  system.iterations += std::exchange(system.fraction, 0) > 0 ? 1 : 0;
  return system;
}

}  // namespace

JobSetup::JobSetup(const System& system, const Options& options, Answer answer,
                   const Tuning& tuning)
    : JobSetup(system, word_between_generations(system, options, answer, tuning), options, answer,
               tuning) {}

JobSetup::JobSetup(const System& system, std::optional<CommandWord> word, Options options,
                   Answer answer, Tuning tuning)
    : given_(std::move(word)),
      grammar_(given_ ? Grammar(first_plant(system, options), given_->letters)
                      : Grammar(within_memory(at_whole_generation(first_plant(system, options)),
                                              options),
                                last_phase(answer))),
      options_(checked(std::move(options))),
      tuning_(std::move(tuning)),
      answer_(answer),
      built_{.word_graph = word_graph_ ? std::optional(word_graph_->size()) : std::nullopt,
             .is_excerpt = given_ && !given_->rules,
             .is_given = given_.has_value(),
             .plants_differ_in_rules_only =
                 options_.population.is_one_plant() ||
                 DrawnValues(system, options_.population.drawn).are_only_in_rules(system)},
      plan_(make_plan(grammar_, estimate(), options_, answer, built_)) {
  if (!options_.population.is_one_plant() && answer != Answer::output && answer != Answer::frames)
    throw InputError("several plants have no one word, so give one seed, and no --scatter");
  if (!built_.is_excerpt) warn_about_rules(rules(), options_.warn);
  if (!built_.is_excerpt && last_phase(answer) == Phase::turtle)
    warn_about_commands(rules(), options_.warn);
  if (grammar_.has_balanced_successors()) check_axiom_brackets(grammar_);
  if (features_.has_cuts) count_drawn_segments();
  if (!features_.is_affine && plan_.finds_pieces && estimate().symbols > kLogLongSteeredWord &&
      estimate().symbols < kLogLongestDerivedWord)
    guard_.note_steered_turns(LongestWay(GraphTraits(word_graph())).log2_turns * std::log10(2));
  if (options_.backend != Backend::cuda) return;
  if (const CudaStatus cuda = cuda_status(tuning_.device()); !cuda.usable) {
    throw Error("CUDA cannot run here: " + cuda.description + ". Use --backend cpu");
  }
  if (grammar_.has_contexts()) guard_.allow_memory(engine().memory().limit());
}

Growth JobSetup::estimate_growth() {
  if (given_ && given_->growth) return *given_->growth;
  if (given_) {
    const LogSize size = given_->size();
    word_graph_.emplace(grammar_, std::move(given_->symbols), std::move(given_->amounts),
                        std::move(given_->children), std::move(given_->places));
    return {{size}, 0};
  }
  if (tries_graph(grammar_, options_, answer_)) {
    if (auto built = build_graph(grammar_, options_.seed, engine_settings())) {
      word_graph_ = std::move(built->graph);
      return {std::move(built->sizes), system().iterations};
    }
  }
  if (grammar_.is_conditional) return tuning_.growth ? *tuning_.growth : probe(kUsualProbingEffort);
  SizeGuard::check_rule_lengths(grammar_, options_);
  return Growth(grammar_);
}

std::shared_ptr<const Growth> JobSetup::growth_to_share() const {
  constexpr double kLogHarmless = 6;
  return grammar_.is_conditional && !given_ && !word_graph_ &&
                 estimate().all_generations < kLogHarmless
             ? std::make_shared<const Growth>(growth_)
             : nullptr;
}

Growth JobSetup::probe(double effort) {
  try {
    return probe_growth(grammar_, options_.seed, engine_settings(), effort);
  } catch (const InputError& error) {
    if (options_.population.size() == 1) throw;
    throw PlantError(options_.seed, error);
  }
}

/// Corrects the estimate of the segments, which also counts those in branches that `%` cuts away.
void JobSetup::count_drawn_segments() {
  if (estimate().symbols > kLogLongestDerivedWord) return;
  if (plan_.counting == Counting::by_deriving) return guard_.cap_segments(0);
  const Counts counts = plan_.counting == Counting::by_graph
                            ? count_by_graph(word_graph(), options_.seed)
                            : count_by_generations(grammar_);
  guard_.cap_segments(std::log10(counts.segments.get_d()));
}

bool JobSetup::grows_slowly() const {
  constexpr double kLogManyRewritings = 1.5;
  return plan_.is_stepwise && estimate().all_generations > estimate().symbols + kLogManyRewritings;
}

void JobSetup::note_work(double work) {
  if (options_.progress && (grows_slowly() || grammar_.has_contexts()))
    options_.progress({"deriving", "symbols", work, std::pow(10, estimate().all_generations)});
  if (work < next_review_) return;
  // Together, the new estimates add about a tenth to the work at most.
  next_review_ = 4 * work;
  if (grammar_.is_conditional && !grammar_.has_contexts() && !word_graph_)
    growth_ = probe(work / 10).multiply(options_.population.size());
  guard_.review(work);
}

const WordGraph& JobSetup::word_graph() {
  if (word_graph_) return *word_graph_;
  // A range of a fixed word has no other route, so a small budget does not deny it.
  EngineSettings settings = engine_settings();
  settings.memory = std::max(settings.memory, Options{}.memory);
  auto built = build_graph(grammar_, options_.seed, settings);
  if (!built) throw kernels::OverBudget();
  return word_graph_.emplace(std::move(built->graph));
}

void JobSetup::give_up_solid_graph() {
  built_.is_too_intricate = true;
  plan_ = make_plan(grammar_, estimate(), options_, answer_, built_);
}

bool JobSetup::restyle(const Style& style) {
  Style& own = grammar_.system.style;
  const bool changes_route =
      !features_.is_similar && (style.shade == Shade::density) != (own.shade == Shade::density);
  if (changes_route || Colouration(style) != Colouration(own) || style.camera != own.camera ||
      style.perspective != own.perspective)
    return false;
  own = style;
  return true;
}

BackendChoice JobSetup::backend_choice() const {
  if (options_.backend != Backend::automatic) return {options_.backend, "--backend"};
  return choose_backend(workload(), read_calibration(),
                        [&] { return cuda_status(tuning_.device()).description; });
}

Backend JobSetup::backend() {
  if (backend_ == Backend::automatic) backend_ = backend_choice().backend;
  if (backend_ == Backend::automatic)
    backend_ = cuda_status(tuning_.device()).usable ? Backend::cuda : Backend::cpu;
  return backend_;
}

EngineSettings JobSetup::engine_settings() {
  return {options_.memory - memory_for_rules(system()),
          workers_,
          tuning_,
          (features_.is_plain() ? 1 : 3) + grammar_.arity() / 3,
          answer_ == Answer::frames,
          options_.poll,
          !options_.keeps_to_memory && options_.memory == Options{}.memory};
}

void JobSetup::announce_compiling() const {
  static std::atomic<bool> has_started = false;  // The driver compiles once in a process.
  if (has_started.exchange(true)) return;
  if (const std::string notice = cuda_status(tuning_.device()).notice; !notice.empty())
    warn(notice);
}

Engine& JobSetup::engine() {
  if (!engine_) {
    const auto make = backend() == Backend::cuda  ? make_cuda_engine
                      : backend() == Backend::cpu ? make_cpu_engine
                                                  : make_emulated_engine;
    if (backend() == Backend::cuda) announce_compiling();
    engine_ = make(engine_settings());
  }
  return *engine_;
}

void JobSetup::share_engine_of(JobSetup& other) {
  other.engine();
  engine_ = other.engine_;
  backend_ = other.backend_;
}

std::function<void(std::size_t)> JobSetup::reporter(std::string_view activity,
                                                    std::string_view unit, double log_total) const {
  return
      [sink = grows_slowly() ? ProgressSink{} : options_.progress,
       progress = Progress{activity, unit, 0, std::pow(10, log_total)}](std::size_t more) mutable {
        progress.done += static_cast<double>(more);
        if (sink) sink(progress);
      };
}

}  // namespace lsys
