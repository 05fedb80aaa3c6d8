// How large a word will be, estimated without deriving it. For a stochastic system, on average.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "grammar/grammar.hpp"

namespace lsys {

/// Each is a base-10 logarithm, since sizes outgrow a double. Minus infinity means none.
struct LogSize {
  double symbols;
  double segments;
  double text_bytes;
  double all_generations;  ///< The symbols of this generation and all before it.
};

/// The size of the last generation. `visit` sees the generations in order from 0, up to the last or
/// to the first that is over 10^250 symbols.
LogSize estimate_size(const Grammar& grammar,
                      const std::function<void(std::uint32_t, const LogSize&)>& visit = {});

/// 10 to the given power for people: "4096" or "1.2e27".
std::string approximately(double log10);

}  // namespace lsys
