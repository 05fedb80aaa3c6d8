#pragma once

#include <chrono>
#include <optional>

namespace lsys {

/// The clock of the viewer's motion: growth from the axiom up to some n, a turntable, and a dive.
class Player {
 public:
  bool grows() const { return goal_.has_value(); }
  bool turns() const { return turns_; }
  bool moves() const { return grows() || turns_ || dive_ != Dive::none; }

  enum class Dive {
    none,
    inward,     ///< About the cursor.
    outward,    ///< The same.
    autopilot,  ///< Inward, where there is detail.
    retreat,    ///< Outward, until there is detail.
  };
  Dive dive() const { return dive_; }
  void start(Dive dive);

  /// Starts to grow up to `n`, or stops where it is.
  void toggle_growth(double n);
  void toggle_turntable();
  void stop() { *this = {}; }

  struct Step {
    std::optional<double> n{};
    double degrees = 0;  ///< To turn by.
    double magnification = 1;
  };

  /// What has changed since the last call. A slow picture slows the motion, so it never leaps.
  Step step();

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<double> goal_;
  double n_ = 0;
  bool turns_ = false;
  Dive dive_ = Dive::none;
  Clock::time_point last_step_;
};

}  // namespace lsys
