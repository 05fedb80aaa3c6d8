#pragma once

#include <cstdint>

#include "backends/engine.hpp"
#include "word/growth.hpp"

namespace lsys {

/// The growth of a conditional grammar, which no formula gives. It derives generations for as long
/// as that is quick, and supposes that the rest go on likewise.
Growth probe_growth(const Grammar& grammar, std::uint64_t seed, const EngineSettings& settings);

}  // namespace lsys
