// The values of each frame of an animation.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "batch/sweep.hpp"
#include "grammar/setting_table.hpp"
#include "lsys/animate.hpp"

namespace lsys {

/// Whether its flag takes FROM:TO in an animation.
bool can_sweep(const Setting& setting);

class Timeline {
 public:
  /// Throws an InputError that names the flag at fault.
  Timeline(System system, const Animation& animation);

  std::size_t frames() const { return frames_; }
  System system_at(std::size_t frame) const;
  /// The share of the segments that it draws. Unset for all.
  std::optional<double> revealed_at(std::size_t frame) const;

  /// `name` is a setting's.
  bool sweeps(std::string_view name) const;
  /// False if only the view and the camera change, so that all frames can share one figure.
  bool changes_figure() const;

 private:
  using Ends = std::array<double, 2>;

  struct SettingSweep {
    const Setting* setting;
    std::vector<std::string> from;  ///< Its numbers.
    std::vector<std::string> to;
  };

  void add(const std::string& name, std::string_view text);
  double share_at(std::size_t frame) const;

  System system_;
  std::size_t frames_;
  std::vector<SettingSweep> settings_;
  std::vector<std::pair<std::string, Ends>> constants_;
  std::optional<Ends> revealed_;
};

}  // namespace lsys
