// The order in which a grammar's phases rewrite its word: each generation and its decomposition,
// and last the rounds that interpret it.
#pragma once

#include <cstddef>
#include <cstdint>

#include "grammar/grammar.hpp"
#include "kernels/base/random.hpp"

namespace lsys {

struct ScheduledStep {
  Phase phase;
  std::uint32_t generation;  ///< Of the word that it rewrites.
  kernels::RoundName name;   ///< Of its random numbers: see docs/formats.md.
  std::size_t phase_end;     ///< The step after the last of this run of rounds.
};

class Schedule {
 public:
  /// The grammar must outlive it.
  explicit Schedule(const Grammar& grammar) : grammar_(grammar) {}

  std::size_t size() const {
    return end_of_generations() + grammar_.rounds_of(Phase::homomorphism) +
           grammar_.rounds_of(Phase::turtle);
  }
  std::size_t end_of_generations() const { return grammar_.system.iterations * period(); }
  /// Whether a word that has been through so many steps is a finished generation.
  bool ends_generation(std::size_t steps) const {
    return steps % period() == 0 && steps <= end_of_generations();
  }

  ScheduledStep operator[](std::size_t step) const;

 private:
  std::size_t period() const { return 1 + grammar_.rounds_of(Phase::decomposition); }

  const Grammar& grammar_;
};

}  // namespace lsys
