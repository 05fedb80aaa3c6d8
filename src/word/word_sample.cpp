#include "word/word_sample.hpp"

#include <algorithm>

#include "kernels/base/random.hpp"

namespace lsys {

SizeTally WordSample::tally(const Grammar& grammar) const {
  std::vector<double> copies(grammar.letters.size());
  for (std::size_t i = 0; i < weights.size(); ++i) copies[modules.word[i]] += weights[i];
  SizeTally sum;
  for (std::size_t symbol = 0; symbol < copies.size(); ++symbol) {
    if (copies[symbol] > 0) sum.add(grammar.letters[symbol], copies[symbol]);
  }
  return sum;
}

void WordSample::thin(const Grammar& grammar, std::size_t each, std::uint64_t key) {
  // The weights of a symbol's modules lie end to end, and one point is drawn in each equal stretch.
  struct Stratum {
    std::size_t modules = 0;
    double weight = 0;
    double passed = 0;
    std::size_t drawn = 0;
  };
  std::vector<Stratum> strata(grammar.letters.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    ++strata[modules.word[i]].modules;
    strata[modules.word[i]].weight += weights[i];
  }
  const std::size_t stride = modules.parameters.size() / modules.word.size();
  std::size_t kept = 0;
  for (std::size_t i = 0; i < modules.word.size(); ++i) {
    Stratum& stratum = strata[modules.word[i]];
    double weight = weights[i];
    if (stratum.modules > each) {
      const double stretch = stratum.weight / static_cast<double>(each);
      const auto next_point = [&] {
        const double share = kernels::random_share(key, static_cast<std::uint32_t>(stratum.drawn));
        return (static_cast<double>(stratum.drawn) + share) * stretch;
      };
      stratum.passed += std::exchange(weight, 0);
      for (; stratum.drawn < each && next_point() <= stratum.passed; ++stratum.drawn)
        weight += stretch;
    }
    if (weight == 0) continue;
    modules.word[kept] = modules.word[i];
    for (std::size_t k = 0; k < stride; ++k)
      modules.parameters[kept * stride + k] = modules.parameters[i * stride + k];
    weights[kept++] = weight;
  }
  modules.word.resize(kept);
  modules.parameters.resize(kept * stride);
  weights.resize(kept);
}

}  // namespace lsys
