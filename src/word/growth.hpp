// How large a word will be, estimated without deriving it. For a stochastic system, on average.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>

#include "grammar/grammar.hpp"

namespace lsys {

/// Measured: the start of a step takes as long as this many symbols take to rewrite.
inline constexpr double kWorkOfAStep = 300;
/// A stretch of finished symbols that is shorter than this is quicker to rewrite than to skip.
inline constexpr std::size_t kLongFinishedStretch = 1024;

/// Each is a base-10 logarithm, since sizes outgrow a double. Minus infinity means none.
struct LogSize {
  double symbols;
  double segments;
  double text_bytes;
  double all_generations;  ///< The symbols to rewrite in this generation and all before it.
  double polygons = -std::numeric_limits<double>::infinity();
};

/// Adds up the modules of a generation.
struct SizeTally {
  double symbols = 0;
  double segments = 0;
  double text_bytes = 0;
  double unfinished = 0;  ///< The symbols that have rules.
  double polygons = 0;

  void add(const Letter& letter, double copies);
  SizeTally operator+(const SizeTally& more) const {
    return {symbols + more.symbols, segments + more.segments, text_bytes + more.text_bytes,
            unfinished + more.unfinished, polygons + more.polygons};
  }

  /// At most, the symbols that a WordStream rewrites, since it passes over long finished stretches.
  double work() const { return std::min(symbols, (unfinished + 1) * kLongFinishedStretch); }

  /// The size as a Growth of measured generations takes it. `work` is the symbols of all
  /// generations so far.
  LogSize measured(double work) const;
};

/// Turns the measured sizes of generations into those of what the turtle reads, given the size of
/// one word before it was interpreted, and after.
void scale_to_interpreted(std::vector<LogSize>& sizes, const LogSize& before, const LogSize& after);

class Growth {
 public:
  using Visit = std::function<void(std::uint32_t generation, const LogSize& size)>;

  /// The growth by formula, of a grammar that is not conditional. The grammar must outlive the
  /// result.
  explicit Growth(const Grammar& grammar);
  /// The growth from the measured sizes of the first generations, at least one. A few sizes say
  /// little, so they are taken for the start of exponential growth, unless the word
  /// `is_likely_slow`.
  Growth(std::vector<LogSize> measured, std::uint32_t generations, bool is_likely_slow = false);

  /// Makes every size that of so many words.
  Growth& multiply(std::uint64_t words);

  const LogSize& last() const { return last_; }
  /// Whether `last` supposes that the word goes on growing as it began to.
  bool is_a_guess() const { return grammar_ == nullptr && measured_.size() <= generations_; }

  /// Shows the generations in order from 0, up to the last or to the first over 10^250 symbols.
  void visit(const Visit& visit) const;

 private:
  LogSize continued(std::uint32_t generation) const;

  const Grammar* grammar_ = nullptr;
  std::vector<LogSize> measured_;
  std::uint32_t generations_;
  bool is_likely_slow_ = false;
  double log_words_ = 0;
  LogSize last_;
};

/// 10 to the given power for people: "4096" or "1.2e27".
std::string approximately(double log10);

}  // namespace lsys
