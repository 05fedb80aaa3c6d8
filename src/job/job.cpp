#include "job/job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "grammar/rule_warnings.hpp"
#include "grammar/text.hpp"
#include "word/growth_probe.hpp"
#include "word/word_range.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

constexpr std::size_t kLeastMemory = std::size_t{1} << 20;
constexpr double kMostDigits = 100'000;
// A CPU derives this many symbols in about the time that a CUDA context takes to start.
constexpr double kLogWorthAGpu = 9;

Options checked(Options options) {
  if (options.memory < kLeastMemory) throw InputError("--memory must be at least 1M");
  return options;
}

/// Even estimating a word goes through every rule once a generation.
const Grammar& checked(const Grammar& grammar, const Options& options) {
  double length = 0;
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& rule : letter.alternatives)
      length += static_cast<double>(rule.successor.size());
  }
  if (options.force || length * grammar.system.iterations <= 1e9) return grammar;
  throw InputError(
      fmt::format("{}: rules of {} symbols are too long for so many iterations. The most is "
                  "{:.0f}; --force tries anyway",
                  printable(grammar.system.name), length, std::floor(1e9 / length)));
}

mpz_class parse_index(const std::string& digits) {
  if (digits.find_first_not_of("0123456789") != std::string::npos) {
    throw InputError(in_quotes(digits) + " is not a position in the word; write a whole number");
  }
  return mpz_class(digits, 10);
}

std::uint64_t saturated(const mpz_class& value) {
  return value.fits_ulong_p() ? value.get_ui() : TokenWindow{}.to;
}

/// Derives a short word once, so that each later pass need not repeat its many generations.
void derive_ahead(Engine& engine, Derivation& derivation, std::size_t most_symbols) {
  Word tokens;
  kernels::HostReader<Token> reader(engine.memory());
  WordStream word(engine, derivation);
  for (auto chunk = word.next().symbols; !chunk.empty(); chunk = word.next().symbols) {
    if (tokens.size() + chunk.size() > most_symbols) return;
    const auto read = reader.read(chunk);
    tokens.insert(tokens.end(), read.begin(), read.end());
  }
  derivation.start = {{derivation.steps.size(), std::move(tokens)}};
  derivation.chooses_last = false;
  derivation.block_choices.clear();
}

}  // namespace

Job::Job(System system, Options options, const Tuning& tuning)
    : grammar_(std::move(system)),
      options_(checked(std::move(options))),
      tuning_(tuning),
      features_(grammar_),
      workers_(options_.threads),
      growth_(grammar_.is_conditional ? probe_growth(grammar_, options_.seed, engine_settings())
                                      : Growth(checked(grammar_, options_))),
      camera_(grammar_.system.style.camera.value_or(kDefaultCamera)) {
  warn_about_rules(grammar_, options_.warn);
  if (grammar_.has_balanced_successors()) check_axiom_brackets(grammar_);
  if (options_.backend != Backend::cuda) return;
  if (const CudaStatus cuda = cuda_status(); !cuda.usable) {
    throw Error("CUDA cannot run here: " + cuda.description + ". Use --backend cpu");
  }
}

Backend Job::backend() {
  if (options_.backend == Backend::automatic) {
    // Cached blocks run at the speed of memory, which no copy from a GPU can beat.
    const bool pays = is_stepwise() && estimate().all_generations > kLogWorthAGpu;
    options_.backend = pays && cuda_status().usable ? Backend::cuda : Backend::cpu;
  }
  return options_.backend;
}

EngineSettings Job::engine_settings() {
  const bool is_plain = features_.route == TurtleRoute::plane && features_.has_unit_steps;
  return {options_.memory, workers_, tuning_, (is_plain ? 1 : 3) + grammar_.arity() / 3};
}

Engine& Job::engine() {
  if (!engine_) {
    const auto make = backend() == Backend::cuda  ? make_cuda_engine
                      : backend() == Backend::cpu ? make_cpu_engine
                                                  : make_emulated_engine;
    engine_ = make(engine_settings());
  }
  return *engine_;
}

void Job::warn(const std::string& message) const {
  if (options_.warn) options_.warn(message);
}

std::function<void(std::size_t)> Job::reporter(std::string_view activity, std::string_view unit,
                                               double log_total) const {
  return [sink = tuning_.progress, progress = Progress{activity, unit, 0, std::pow(10, log_total)}](
             std::size_t more) mutable {
    progress.done += static_cast<double>(more);
    if (sink) sink(progress);
  };
}

bool Job::is_stepwise() const { return options_.method == Method::scan || !grammar_.is_fixed(); }

std::optional<std::string> Job::refusal(const Demand& demand) const {
  if (options_.force) return std::nullopt;
  // Two generations with their parameters, and room for the turtle.
  const double symbol_bytes =
      grammar_.has_contexts() ? 8 + 28 * static_cast<double>(grammar_.arity()) : 0;
  return why_too_large(system(), growth_, demand,
                       {is_stepwise(), symbol_bytes, static_cast<double>(options_.memory)});
}

void Job::guard(const Demand& demand) const {
  if (const auto reason = refusal(demand)) throw InputError(*reason);
}

void Job::guard_drawing(Demand demand) const {
  demand.segments = true;
  if (std::isfinite(estimate().segments)) guard(demand);
}

Derivation Job::plan(Shortcut shortcut) {
  return make_derivation(grammar_, options_.method == Method::scan ? Shortcut::none : shortcut,
                         std::min(tuning_.block_symbols, options_.memory / 4096), options_.seed);
}

const Derivation& Job::derivation() {
  if (!derivation_) {
    guard({});
    Derivation planned = plan(Shortcut::blocks);
    const std::size_t short_word = options_.memory / 128;
    if (is_stepwise() && grammar_.arity() == 0 &&
        estimate().all_generations > estimate().symbols + 1 &&
        estimate().symbols < std::log10(short_word) - 0.3) {
      derive_ahead(engine(), planned, short_word);
    }
    derivation_ = std::move(planned);
  }
  return *derivation_;
}

Counts Job::count_symbols() {
  return count_by_deriving(engine(), grammar_, derivation(),
                           reporter("counting", "symbols", estimate().symbols));
}

const Counts& Job::counts() {
  if (counts_) return *counts_;
  if (!grammar_.is_fixed() || (features_.has_cuts && !grammar_.has_balanced_successors())) {
    Counts found = count_symbols();
    has_sound_brackets_ = true;
    if (features_.has_cuts) found.segments = extent().segments;
    return counts_.emplace(std::move(found));
  }
  if (estimate().symbols > kMostDigits && !options_.force) {
    throw InputError(fmt::format(
        "{} at n={} has about {} symbols, a count of over {} digits. --force works it out anyway",
        printable(system().name), system().iterations, approximately(estimate().symbols),
        kMostDigits));
  }
  return counts_.emplace(count_by_generations(grammar_));
}

void Job::check_brackets() {
  if (!has_sound_brackets_ && !grammar_.has_balanced_successors()) counts();
}

void Job::spell(const Range& range, const TextSink& sink, Demand disk) {
  if (range.from.empty() && range.to.empty()) {
    guard(disk);
    check_brackets();
    const auto spelled = reporter("writing", "bytes", estimate().text_bytes);
    const auto take = [&](std::string_view text) {
      sink.take(text);
      spelled(text.size());
    };
    lsys::spell(engine(), grammar_, derivation(), {}, {take, sink.overlapped, sink.room});
    return;
  }
  const mpz_class from = range.from.empty() ? 0 : parse_index(range.from);
  const auto to = range.to.empty() ? std::nullopt : std::optional(parse_index(range.to));
  if (to && *to < from) {
    throw InputError(fmt::format("the range {}:{} ends before it starts", range.from, range.to));
  }
  spell_part(from, to, sink, disk);
}

void Job::spell_part(const mpz_class& from, const std::optional<mpz_class>& to,
                     const TextSink& sink, Demand demand) {
  const auto check_start = [&](const mpz_class& length) {
    if (from <= length) return;
    throw InputError(fmt::format("the range starts at {}, but the word has only {} symbols",
                                 from.get_str(), length.get_str()));
  };
  const auto as_double = [](const mpz_class& count) {
    return mpz_sizeinbase(count.get_mpz_t(), 2) < 1000 ? count.get_d() : 1e300;
  };
  Derivation part = plan(Shortcut::strides);
  if (is_stepwise()) {
    if (to) demand.most_symbols = as_double(*to);
    guard(demand);
    check_brackets();
    const TokenWindow window{saturated(from), to ? saturated(*to) : TokenWindow{}.to};
    check_start(lsys::spell(engine(), grammar_, part, window, sink));
    return;
  }
  const mpz_class& length = counts().symbols;
  check_start(length);
  const mpz_class end = std::min(to.value_or(length), length);
  demand.most_symbols = as_double(end - from);
  guard(demand);
  narrow_to_range(part, from, end);
  lsys::spell(engine(), grammar_, part, {}, sink);
}

void explaining_memory(const Options& options, const std::function<void()>& work) {
  const std::string budget = format_bytes(static_cast<double>(options.memory));
  try {
    work();
  } catch (const kernels::OverBudget&) {
    throw InputError(fmt::format(
        "this needs more than {} of working memory, for its open branches, its picture or, with "
        "contexts, its whole word; raise --memory",
        budget));
  } catch (const std::bad_alloc&) {
    throw Error(fmt::format("out of memory; lower --memory, which is {}", budget));
  }
}

}  // namespace lsys
