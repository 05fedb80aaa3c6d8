#pragma once

#include <cstdint>

#include "viewer/open_system.hpp"
#include "viewer/player.hpp"

namespace lsys {

/// The panel's sliders and choices. It hides those that the system has no use for.
class Controls {
 public:
  void edit_numbers(OpenSystem& open);
  void edit_motion(OpenSystem& open, Player& player) const;
  void edit_style(OpenSystem& open) const;

 private:
  void survey(const System& system);

  std::uint64_t figure_seen_ = 0;
  bool uses_angle_ = true;
  bool is_stochastic_ = false;
  bool has_contexts_ = false;
  bool is_3d_ = false;
};

}  // namespace lsys
