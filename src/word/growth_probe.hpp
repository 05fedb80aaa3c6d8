#pragma once

#include <cstdint>

#include "backends/engine.hpp"
#include "word/growth.hpp"

namespace lsys {

/// How many symbols a probe may rewrite. That takes a few tenths of a second at most.
inline constexpr double kUsualProbingEffort = 2e7;

/// The growth of a conditional grammar, which no formula gives. It derives the word while that is
/// short, and then a weighted sample of its modules. With contexts, or once it has spent its
/// `effort`, it supposes that the later generations go on likewise.
Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings,
                    double effort = kUsualProbingEffort);

}  // namespace lsys
