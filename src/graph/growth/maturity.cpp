#include "graph/growth/maturity.hpp"

#include <algorithm>
#include <cmath>

namespace lsys {

Weighing Weighing::of(const GrowingCommand& one) {
  if (draws({"", one.command})) return {1, one.weight};
  const double step =
      one.command.action == Action::none ? std::copysign(one.weight, one.command.amount) : 0;
  return {0, 0, step, std::max(step, 0.0)};
}

void MaturitySurvey::add(const Weighing& part) {
  constexpr std::size_t kMostMarks = 8192;
  sum_ = sum_ + part;
  if (sum_.segments < marks_.back().segments + spacing_) return;
  marks_.push_back(sum_);
  if (marks_.size() < kMostMarks) return;
  for (std::size_t i = 0; i < kMostMarks / 2; ++i) marks_[i] = marks_[2 * i];
  marks_.resize(kMostMarks / 2);
  spacing_ = 2 * sum_.segments / kMostMarks;
}

Maturity MaturitySurvey::result() const {
  const bool is_known = sum_.weight > 0 && std::isfinite(sum_.segments);
  Maturity maturity{is_known ? static_cast<double>(sum_.segments / sum_.weight) : 1, sum_.peak};
  for (std::size_t i = 0; i < maturity.places.size(); ++i) {
    const long double share = static_cast<long double>(i) / (maturity.places.size() - 1);
    maturity.places[i] = static_cast<float>(share);
    if (!is_known) continue;
    const long double segments = share * sum_.segments;
    const auto next = std::ranges::upper_bound(marks_, segments, {}, &Weighing::segments);
    const Weighing& from = next[-1];
    const Weighing& to = next == marks_.end() ? sum_ : *next;
    const long double along =
        (segments - from.segments) / std::max(to.segments - from.segments, 1.0L);
    maturity.places[i] = static_cast<float>(std::lerp(from.weight, to.weight, along) / sum_.weight);
  }
  return maturity;
}

}  // namespace lsys
