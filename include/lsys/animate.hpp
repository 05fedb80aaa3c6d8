#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "lsys/render.hpp"

namespace lsys {

struct Animation {
  /// What changes, as the flags of `lsys animate` without their dashes: such as {"iterations",
  /// "1:8"}, {"camera", "0,15:360,15"}, {"set", "r2=0.6:0.9"} or {"reveal", "0:1"}.
  std::vector<std::pair<std::string, std::string>> sweeps{};
  std::uint32_t frames = 120;  ///< With both ends of each sweep.
  double fps = 30;
  bool fixes_view = false;      ///< Whether all frames get one view, which holds them all.
  bool skips_existing = false;  ///< Whether numbered frames that are up to date stay as they are.
};

/// The output is an .mp4, .webm or .gif, which the program `ffmpeg` encodes, and which appears
/// whole or not at all. Or its path numbers .png or .svg frames from 0, as "frames/%04d.png" does.
void animate(const System& system, const Animation& animation, const Output& output,
             const Options& options = {});

}  // namespace lsys
