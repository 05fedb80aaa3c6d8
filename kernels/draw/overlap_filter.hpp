#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "kernels/base/random.hpp"
#include "kernels/draw/ray_scene.hpp"

namespace lsys::kernels {

/// Where a figure overlaps itself without end, so would a packet's search. Past an allowance of
/// nodes, this lets each stand in for others like it, over ever greater distances.
template <unsigned kAllowance>
class OverlapFilter {
 public:
  /// Counts a node, and says whether to open it.
  LSYS_DEVICE bool admits(const Axes<float>& frame, float half_length, std::uint32_t node) {
    if (opened_ >= kAllowance) {
      if (opened_ >= next_widening_) widen();
      const float per_cell = 1 / (reach_ * half_length);
      std::uint64_t place = node;
      for (const float part :
           {frame.position.x, frame.position.y, frame.position.z / 2, frame.heading.x,
            frame.heading.y, frame.left.x / 2, frame.left.y / 2}) {
        place = place * kGoldenGamma + static_cast<std::uint64_t>(static_cast<std::int64_t>(
                                           std::floor(part * per_cell + 0.5F)));
      }
      const auto bit = static_cast<std::uint32_t>(mix(place) % (seen_.size() * 32));
      if ((seen_[bit / 32] >> bit % 32 & 1) != 0) return false;
      seen_[bit / 32] |= 1U << bit % 32;
    }
    ++opened_;
    return true;
  }

  /// Whether a third of the allowance is spent.
  LSYS_DEVICE bool is_pressed() const { return opened_ > kAllowance / 3; }

  /// Whether it may have left out what would show.
  LSYS_DEVICE bool is_coarse() const { return reach_ > 0.3F; }

 private:
  LSYS_DEVICE void widen() {
    seen_ = {};
    reach_ = reach_ == 0 ? 0.1F : reach_ * 1.3F;
    next_widening_ = opened_ + kAllowance / 16;
  }

  std::array<std::uint32_t, kAllowance / 16> seen_;
  unsigned opened_ = 0;
  unsigned next_widening_ = 0;
  float reach_ = 0;  // As a share of a node's half length.
};

}  // namespace lsys::kernels
