#include "viewer/player.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lsys {
namespace {

constexpr double kGenerationsPerSecond = 1;
constexpr double kLongestGrowth = 15;  // In seconds.
constexpr double kDegreesPerSecond = 30;
constexpr double kDoublingsPerSecond = 2;
constexpr double kLongestStep = 0.25;  // In seconds.

}  // namespace

void Player::toggle_growth(double n) {
  goal_ = goal_ ? std::nullopt : std::optional(n);
  n_ = 0;
  last_step_ = Clock::now();
}

void Player::toggle_turntable() {
  turns_ = !turns_;
  last_step_ = Clock::now();
}

void Player::start(Dive dive) {
  dive_ = dive;
  last_step_ = Clock::now();
}

Player::Step Player::step() {
  const Clock::time_point now = Clock::now();
  const double seconds = std::min(
      std::chrono::duration<double>(now - std::exchange(last_step_, now)).count(), kLongestStep);
  Step step{.degrees = turns_ ? kDegreesPerSecond * seconds : 0,
            .magnification =
                std::exp2((dive_ == Dive::outward ? -1 : 1) * kDoublingsPerSecond * seconds)};
  if (!goal_) return step;
  n_ += seconds * std::max(kGenerationsPerSecond, *goal_ / kLongestGrowth);
  step.n = std::min(std::round(n_ * 1000) / 1000, *goal_);
  if (step.n == goal_) goal_.reset();
  return step;
}

}  // namespace lsys
