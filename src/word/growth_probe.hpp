#pragma once

#include <cstdint>

#include "backends/engine.hpp"
#include "word/growth.hpp"

namespace lsys {

/// How many symbols a probe may rewrite. That takes a few tenths of a second at most.
inline constexpr double kUsualProbingEffort = 2e7;

/// Two generations with their parameters, and room for the turtle.
inline double bytes_per_symbol_with_contexts(const Grammar& grammar) {
  return 8 + 28 * static_cast<double>(grammar.arity());
}

/// The growth of a conditional grammar, which no formula gives. It derives the word while that is
/// short, and then a weighted sample of its modules. With contexts, or once it has spent its
/// `effort`, it supposes that the later generations go on likewise. But a word with contexts that
/// would then not fit the memory is derived on, until it either does not or stops growing.
Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings,
                    double effort = kUsualProbingEffort);

}  // namespace lsys
