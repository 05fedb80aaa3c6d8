#pragma once

#include <chrono>
#include <optional>

namespace lsys {

/// The clock of the viewer's motion: growth from the axiom up to some n, and a turntable.
class Player {
 public:
  bool grows() const { return goal_.has_value(); }
  bool turns() const { return turns_; }

  /// Starts to grow up to `n`, or stops where it is.
  void toggle_growth(double n);
  void toggle_turntable();
  void stop() { *this = {}; }

  struct Step {
    std::optional<double> n{};
    double degrees = 0;  ///< To turn by.
  };

  /// What has changed since the last call. A slow picture slows the motion, so it never leaps.
  Step step();

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<double> goal_;
  double n_ = 0;
  bool turns_ = false;
  Clock::time_point last_step_;
};

}  // namespace lsys
