#include "word/growth.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace lsys {
namespace {

/// How many of symbol `to` one `from` becomes in a generation, on average.
struct Flow {
  std::size_t from;
  std::size_t to;
  double rate;
};

std::vector<Flow> flows_of(const Grammar& grammar) {
  std::vector<Flow> flows;
  for (std::size_t from = 0; from < grammar.letters.size(); ++from) {
    double total = 0;
    std::map<Symbol, double> weighted;
    for (const Alternative& alternative : grammar.letters[from].alternatives) {
      const double weight = alternative.weight > 0 ? alternative.weight : 1;
      total += weight;
      for (const Symbol to : alternative.successor) weighted[to] += weight;
    }
    for (const auto& [to, weight] : weighted) flows.push_back({from, to, weight / total});
  }
  return flows;
}

/// Continues the growth from `earlier` to `later` for that many more such stretches.
LogSize extrapolate(const LogSize& earlier, const LogSize& later, double stretches) {
  const auto onward = [&](double from, double to) {
    return std::isfinite(from) && std::isfinite(to) ? to + (to - from) * stretches : to;
  };
  return {onward(earlier.symbols, later.symbols), onward(earlier.segments, later.segments),
          onward(earlier.text_bytes, later.text_bytes),
          onward(earlier.all_generations, later.all_generations),
          onward(earlier.polygons, later.polygons)};
}

LogSize estimate_size(const Grammar& grammar, const Growth::Visit& visit) {
  const std::vector<Flow> flows = flows_of(grammar);
  std::vector<double> counts(grammar.letters.size());
  std::vector<double> next(counts.size());
  for (const Symbol symbol : grammar.axiom) ++counts[symbol];

  double all_generations = 0;
  LogSize halfway{};
  std::uint32_t halfway_generation = 0;
  for (std::uint32_t generation = 0;; ++generation) {
    SizeTally tally;
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol)
      tally.add(grammar.letters[symbol], counts[symbol]);
    all_generations = std::max(all_generations + tally.work(), tally.symbols);
    const LogSize size{std::log10(tally.symbols), std::log10(tally.segments),
                       std::log10(tally.text_bytes), std::log10(all_generations),
                       std::log10(tally.polygons)};
    if (visit) visit(generation, size);
    const std::uint32_t remaining = grammar.system.iterations - generation;
    if (remaining == 0) return size;
    if (size.symbols > 250) {
      return extrapolate(halfway, size, 1.0 * remaining / (generation - halfway_generation));
    }
    if (size.symbols < 125) {
      halfway = size;
      halfway_generation = generation;
    }
    std::fill(next.begin(), next.end(), 0);
    for (const Flow& flow : flows) next[flow.to] += counts[flow.from] * flow.rate;
    // Dying symbols would otherwise linger as denormals, which are very slow.
    for (double& count : next) count = count < 1e-200 ? 0 : count;
    counts.swap(next);
  }
}

}  // namespace

void SizeTally::add(const Letter& letter, double copies) {
  constexpr std::size_t kBytesPerParameter = 10;
  symbols += copies;
  if (!letter.is_finished()) unfinished += copies;
  if (draws(letter)) segments += copies;
  if (letter.command.action == Action::close_polygon) polygons += copies;
  text_bytes +=
      copies * static_cast<double>(letter.spelling.size() + kBytesPerParameter * letter.arity);
}

LogSize SizeTally::measured(double work) const {
  // A generation without segments says little of the next, so one is always supposed.
  return {std::log10(symbols), std::log10(std::max(segments, 1.0)), std::log10(text_bytes),
          std::log10(std::max(work, symbols)), std::log10(polygons)};
}

void scale_to_interpreted(std::vector<LogSize>& sizes, const LogSize& before,
                          const LogSize& after) {
  constexpr double kLogPastCounting = 300;
  const bool is_known = std::isfinite(before.symbols) && std::isfinite(after.symbols);
  const double otherwise =
      std::isfinite(before.symbols) && !(after.symbols < kLogPastCounting) ? kLogPastCounting : 0;
  for (LogSize& size : sizes) {
    const auto scaled = [&](double part) {
      return is_known ? part - before.symbols + size.symbols : size.symbols + otherwise;
    };
    const double symbols = std::max(scaled(after.symbols), size.symbols);
    size = {symbols, std::max(scaled(after.segments), 0.0), scaled(after.text_bytes),
            std::max(size.all_generations, symbols), scaled(after.polygons)};
  }
}

Growth::Growth(const Grammar& grammar)
    : grammar_(&grammar),
      generations_(grammar.system.iterations),
      last_(estimate_size(grammar, {})) {}

Growth::Growth(std::vector<LogSize> measured, std::uint32_t generations, bool is_likely_slow)
    : measured_(std::move(measured)),
      generations_(generations),
      is_likely_slow_(is_likely_slow),
      last_(continued(generations)) {}

LogSize Growth::continued(std::uint32_t generation) const {
  const std::size_t known = measured_.size() - 1;
  if (generation <= known || known == 0) return measured_[std::min<std::size_t>(generation, known)];
  const std::size_t half = known / 2;
  // Under polynomial growth, each doubling of the generations multiplies the size alike.
  const double early = measured_[half].symbols - measured_[half / 2].symbols;
  const bool is_polynomial = known >= (is_likely_slow_ ? 4 : 32) &&
                             measured_[known].symbols - measured_[half].symbols < 1.4 * early;
  const auto ratio = [](std::size_t a, std::size_t b) {
    return static_cast<double>(a) / static_cast<double>(b);
  };
  const double stretches = is_polynomial
                               ? std::log(ratio(generation, known)) / std::log(ratio(known, half))
                               : ratio(generation - known, known - half);
  return extrapolate(measured_[half], measured_[known], stretches);
}

static LogSize times(const LogSize& size, double log_factor) {
  return {size.symbols + log_factor, size.segments + log_factor, size.text_bytes + log_factor,
          size.all_generations + log_factor, size.polygons + log_factor};
}

Growth& Growth::multiply(std::uint64_t words) {
  log_words_ = std::log10(static_cast<double>(std::max<std::uint64_t>(words, 1)));
  last_ = times(last_, log_words_);
  return *this;
}

void Growth::visit(const Visit& visit_all) const {
  const Visit visit = [&](std::uint32_t generation, const LogSize& size) {
    visit_all(generation, times(size, log_words_));
  };
  if (grammar_ != nullptr) {
    estimate_size(*grammar_, visit);
    return;
  }
  for (std::uint32_t generation = 0; generation <= generations_; ++generation) {
    const LogSize size = continued(generation);
    visit(generation, size);
    if (size.symbols > 250) return;
  }
}

std::string approximately(double log10) {
  if (log10 < 6) return fmt::format("{:.0f}", std::pow(10, log10));
  const double exponent = std::floor(log10 + 0.002);  // So that 9.96 rounds up to the next power.
  return fmt::format("{:.1f}e{:.0f}", std::pow(10, log10 - exponent), exponent);
}

}  // namespace lsys
