#pragma once

#include <vector>

#include "graph/growth/blend.hpp"

namespace lsys {

/// What some consecutive commands count for. Deep figures need the range of a long double.
struct Weighing {
  long double segments = 0;
  long double weight = 0;  ///< Of those segments.
  double depth = 0;  ///< The weights of the brackets that they open, less those that they close.
  double peak = 0;   ///< The greatest depth on the way.

  static Weighing of(const GrowingCommand& one);
  Weighing operator+(const Weighing& next) const {
    return {segments + next.segments, weight + next.weight, depth + next.depth,
            std::max(peak, depth + next.peak)};
  }
};

/// Works a figure's Maturity out from its parts, which it takes in the order of the word.
class MaturitySurvey {
 public:
  void add(const Weighing& part);
  Maturity result() const;

 private:
  Weighing sum_;
  std::vector<Weighing> marks_{Weighing{}};  // The sums at some places, at least `spacing_` apart.
  long double spacing_ = 1;
};

}  // namespace lsys
