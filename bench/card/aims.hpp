// The speeds that lsys aims at on a card. docs/gpu.md says how each is measured.
#pragma once

#include <functional>
#include <string>

namespace lsys::card {

struct Aim {
  std::string work;
  std::string system;  ///< With its n.
  double seconds;
  std::string yardstick;
  double yardstick_seconds;

  enum class Kind {
    least_speed,        ///< As a multiple of the yardstick's.
    most_time,          ///< As a multiple of the yardstick's.
    most_milliseconds,  ///< The yardstick is only there to compare.
  } kind;
  double wanted;

  double figure() const {
    return kind == Kind::least_speed ? yardstick_seconds / seconds
           : kind == Kind::most_time ? seconds / yardstick_seconds
                                     : 1000 * seconds;
  }
  bool is_met() const {
    return kind == Kind::least_speed ? figure() >= wanted : figure() <= wanted;
  }
};

using AimSink = std::function<void(const Aim&)>;

/// Whether the card is the virtual GPU. Every job is then tiny, and its time means nothing.
bool is_virtual();

// Each of these hands over its rows as it measures them.
void time_segments(const AimSink& sink);
void time_auto(const AimSink& sink);
void time_frames(const AimSink& sink);

}  // namespace lsys::card
