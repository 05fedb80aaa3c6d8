#include "plan/size_guard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "grammar/limits.hpp"
#include "grammar/text.hpp"
#include "word/growth_probe.hpp"

namespace lsys {
namespace {

constexpr double kLogMostSegments = 11;
constexpr double kLogMostPolygons = 10;
constexpr double kLogMostSteeredTurns = 9;
constexpr double kLogMostInCrop = 9;
constexpr double kLogMostSymbols = 12;
constexpr double kMostDigits = 100'000;
constexpr double kMostRuleSymbols = 1e9;

enum class Excess { none, segments, polygons, turns, symbols, steps, disk, memory };

/// How the word is derived.
struct Effort {
  bool is_stepwise;
  /// With contexts: the memory that each symbol of a generation takes, and the memory allowed.
  double bytes_per_symbol;
  double memory;
  double log_most_drawn;
  double log_steered_share;
};

struct Verdict {
  Excess excess;
  double log_amount;
};

Verdict judge(LogSize size, std::uint32_t generation, const Demand& demand, const Effort& effort) {
  constexpr double kRounding = 1e-9;
  // In a range, a segment is supposed to bring at most ten polygons.
  const double polygons = std::min(size.polygons, effort.log_most_drawn + 1);
  size.segments = std::min(size.segments, effort.log_most_drawn);
  if (effort.bytes_per_symbol > 0 &&
      size.symbols > std::log10(effort.memory / effort.bytes_per_symbol)) {
    return {Excess::memory, size.symbols + std::log10(effort.bytes_per_symbol)};
  }
  if (demand.segments && size.segments > kLogMostSegments + kRounding) {
    return {Excess::segments, size.segments};
  }
  if (demand.polygons && polygons > kLogMostPolygons + kRounding)
    return {Excess::polygons, polygons};
  if (const double turns = size.symbols + effort.log_steered_share;
      demand.segments && turns > kLogMostSteeredTurns + kRounding)
    return {Excess::turns, turns};
  const double symbols = std::min(size.symbols, std::log10(demand.most_symbols));
  if (symbols > kLogMostSymbols + kRounding) return {Excess::symbols, symbols};
  if (effort.is_stepwise && size.all_generations > kLogMostSymbols + kRounding) {
    // A prefix needs little of the earlier generations, unless the word grows slowly.
    const double work = std::min(size.all_generations - size.symbols, std::log10(generation + 1.0));
    const double steps = std::isfinite(symbols) ? symbols + work : size.all_generations;
    if (steps > kLogMostSymbols + kRounding) return {Excess::steps, steps};
  }
  if (demand.free_bytes && std::isfinite(symbols)) {
    double bytes =
        demand.bytes_per_text_byte * std::pow(10, size.text_bytes - size.symbols + symbols);
    if (demand.segments) bytes += demand.bytes_per_segment * std::pow(10, size.segments);
    if (demand.polygons) bytes += demand.bytes_per_polygon * std::pow(10, polygons);
    if (bytes > static_cast<double>(*demand.free_bytes)) return {Excess::disk, std::log10(bytes)};
  }
  return {Excess::none, 0};
}

std::string describe_excess(const Verdict& verdict, const Demand& demand) {
  const std::string amount = approximately(verdict.log_amount);
  switch (verdict.excess) {
    case Excess::segments:
      return fmt::format("produce about {} segments (the limit is 1e{})", amount, kLogMostSegments);
    case Excess::polygons:
      return fmt::format("produce about {} polygons (the limit is 1e{})", amount, kLogMostPolygons);
    case Excess::turns:
      return fmt::format(
          "turn about {} times along one branch, which $ or tropism leave to a single thread (the "
          "limit is 1e{})",
          amount, kLogMostSteeredTurns);
    case Excess::symbols:
      return fmt::format("derive about {} symbols (the limit is 1e{})", amount, kLogMostSymbols);
    case Excess::steps:
      return fmt::format("derive about {} symbols over all generations (the limit is 1e{})", amount,
                         kLogMostSymbols);
    case Excess::memory:
      return fmt::format(
          "need its whole word in memory for its contexts, about {} bytes, which --memory does not "
          "allow",
          amount);
    default:
      return fmt::format("write about {}, and the disk has {} free",
                         format_bytes(std::pow(10, verdict.log_amount)),
                         format_bytes(static_cast<double>(demand.free_bytes.value_or(0))));
  }
}

std::string way_to_any_depth(const Grammar& grammar) {
  if (grammar.repeats() || grammar.has_contexts()) return "";
  return fmt::format("With --variants {}, its PNG, its counts and its ranges take any depth. ",
                     kUsualVariants);
}

/// The first words of a refusal, if only a rule's brackets keep the system from having any depth.
std::string unmatched_bracket_in(const Grammar& grammar) {
  for (std::size_t symbol = 0; symbol < grammar.letters.size() && grammar.repeats(); ++symbol) {
    for (const Alternative& rule : grammar.letters[symbol].alternatives) {
      if (!keeps_brackets_apart(symbol, rule.successor))
        return fmt::format(
            "the rule for {} has a bracket without its partner, so nothing can be skipped: ",
            printable(grammar.letters[symbol].spelling));
    }
  }
  return "";
}

}  // namespace

SizeGuard::SizeGuard(const Grammar& grammar, const Growth& growth, const Plan& plan,
                     const Options& options)
    : grammar_(grammar),
      growth_(growth),
      is_stepwise_(plan.is_stepwise),
      is_excerpt_(plan.is_excerpt),
      memory_(options.memory),
      is_forced_(options.force),
      plants_(std::max<std::uint64_t>(options.population.size(), 1)) {}

std::optional<std::string> SizeGuard::refusal(const Demand& demand) const {
  return refusal(demand, false);
}

std::optional<std::string> SizeGuard::refusal(const Demand& demand, bool looks_further) const {
  if (is_forced_) return std::nullopt;
  const System& system = grammar_.system;
  // Only one plant's word is held at a time.
  const double symbol_bytes = grammar_.has_contexts() ? bytes_per_symbol_with_contexts(grammar_) /
                                                            static_cast<double>(plants_)
                                                      : 0;
  const Effort effort{is_stepwise_, symbol_bytes, static_cast<double>(memory_), log_most_drawn_,
                      log_steered_share_};
  const Verdict verdict = judge(growth_.last(), system.iterations, demand, effort);
  if (verdict.excess == Excess::none) return std::nullopt;
  // The rules of a figure between two generations are the later one's.
  const double n = generation_of(system) - (system.fraction > 0 && !is_excerpt_ ? 1 : 0);
  if (is_excerpt_) {
    return fmt::format("this part of {} at n={} would {}. Take a smaller one; --force tries anyway",
                       printable(system.name), n, describe_excess(verdict, demand));
  }
  std::optional<std::uint32_t> largest;
  growth_.visit([&](std::uint32_t generation, const LogSize& size) {
    // The estimate for that n itself may come out a little higher.
    LogSize ample = size;
    if (system.fraction > 0 || (growth_.is_a_guess() && !grammar_.has_contexts())) {
      for (double* const amount : {&ample.symbols, &ample.segments, &ample.polygons})
        *amount += 0.05;
    }
    if (judge(ample, generation, demand, effort).excess == Excess::none) largest = generation;
  });
  std::string way_out = plants_ > 1 ? "Take fewer seeds. " : way_to_any_depth(grammar_);
  if (const std::uint32_t further =
          looks_further && look_further && largest ? look_further(*largest) : 0;
      further > largest.value_or(0)) {
    largest = further;
    way_out = "At this n its graph is too large or too intricate to serve. ";
  }
  return fmt::format("{}{}{} at n={} would {}{}. {}{}--force tries anyway",
                     demand.segments && !demand.free_bytes ? unmatched_bracket_in(grammar_) : "",
                     plants_ > 1 ? fmt::format("{} plants of ", plants_) : "",
                     printable(system.name), n, describe_excess(verdict, demand),
                     growth_.is_a_guess() ? ", if it grows on as it starts" : "", way_out,
                     largest ? fmt::format("The largest that would do is n={}; ", *largest) : "");
}

void SizeGuard::check(const Demand& demand) const {
  if (const auto reason = refusal(demand, true)) throw InputError(*reason);
  if (std::ranges::count(granted_, demand) == 0) granted_.push_back(demand);
}

void SizeGuard::review(double work) const {
  for (const Demand& demand : granted_) {
    if (const auto reason = refusal(demand)) throw InputError(*reason);
  }
  if (is_forced_ || std::log10(work) <= kLogMostSymbols + 0.1) return;
  throw InputError(fmt::format(
      "{} at n={} would derive over 1e{} symbols, which is the limit. --force tries anyway",
      printable(grammar_.system.name), grammar_.system.iterations, kLogMostSymbols));
}

void SizeGuard::check_drawing(Demand demand) const {
  demand.segments = true;
  demand.polygons =
      (demand.polygons || demand.bytes_per_polygon > 0) && grammar_.uses({Action::close_polygon});
  if (std::isfinite(growth_.last().segments) || demand.polygons) check(demand);
}

void SizeGuard::check_crop(double log_segments) const {
  if (log_segments <= kLogMostInCrop || !refusal({.segments = true})) return;
  throw InputError(fmt::format(
      "{} at n={} has about {} segments in and around this view (the limit is 1e{}). Zoom in, or "
      "draw a PNG; --force tries anyway",
      printable(grammar_.system.name), grammar_.system.iterations, approximately(log_segments),
      kLogMostInCrop));
}

void SizeGuard::check_digits() const {
  if (is_forced_ || growth_.last().symbols <= kMostDigits) return;
  throw InputError(fmt::format(
      "{} at n={} has about {} symbols, a count of over {} digits. --force works it out anyway",
      printable(grammar_.system.name), grammar_.system.iterations,
      approximately(growth_.last().symbols), kMostDigits));
}

void SizeGuard::check_rule_lengths(const Grammar& grammar, const Options& options) {
  double length = 0;
  for (const Letter& letter : grammar.letters) {
    for (const Alternative& rule : letter.alternatives)
      length += static_cast<double>(rule.successor.size());
  }
  if (options.force || length * grammar.system.iterations <= kMostRuleSymbols) return;
  throw InputError(
      fmt::format("{}: rules of {} symbols are too long for so many iterations. The most is "
                  "{:.0f}; --force tries anyway",
                  printable(grammar.system.name), length, std::floor(kMostRuleSymbols / length)));
}

std::string format_bytes(double bytes) {
  constexpr std::array<const char*, 6> kUnits{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.{}f} {}", bytes, bytes < 10 && bytes != std::floor(bytes) ? 1 : 0,
                     kUnits.at(unit));
}

}  // namespace lsys
