// Occlusion tests by a hierarchical z-buffer (Greene, Kass and Miller, 1993). The floor of some
// samples is the least of them: they hide whatever has a lower GBuffer::ceiling.
#pragma once

#include <array>
#include <vector>

#include "kernels/draw/solid/sample_writer.hpp"

namespace lsys::kernels {

/// The Hi-Z of the samples that one work item of a CPU owns. It has one level above the
/// samples.
template <std::int32_t kLanes>
class HiZ {
 public:
  explicit HiZ(const SampleWriter<kLanes, false>& samples) : samples_(samples) {}

  /// Whether the samples in a window hide everything up to `ceiling`. The window must not be empty.
  bool hides(Window window, Sample ceiling) {
    // A quick way out: most shapes that show at all show at their middle.
    if (samples_.row((window.top + window.bottom) / 2)[(window.left + window.right) / 2] <= ceiling)
      return false;
    const bool is_small =
        (window.right - window.left) * (window.bottom - window.top) <= kFewSamples;
    return is_small ? samples_hide(window, ceiling) : blocks_hide(window, ceiling);
  }

 private:
  static constexpr std::int32_t kBlock = GBuffer::kAlignment;
  static constexpr std::int32_t kFewSamples = 32 * 32;

  bool blocks_hide(Window window, Sample ceiling) {
    for (std::int32_t row = window.top / kBlock; row * kBlock < window.bottom; ++row) {
      for (std::int32_t column = window.left / kBlock; column * kBlock < window.right; ++column) {
        // Samples only ever rise, so a stale floor is too low, which is safe. It is brought up to
        // date only when it fails to hide something.
        Sample& floor = floors_[row * columns_ + column];
        if (floor <= ceiling && (floor = floor_of(column * kBlock, row * kBlock)) <= ceiling)
          return false;
      }
    }
    return true;
  }

  bool samples_hide(Window window, Sample ceiling) const {
    for (std::int32_t left = window.left; left < window.right; left += kLanes) {
      const std::int32_t first = std::min(left, samples_.whole().right - kLanes);
      std::array<Sample, kLanes> limits;
      LSYS_SIMD_LOOP
      for (std::int32_t lane = 0; lane < kLanes; ++lane)
        limits[lane] = ((first + lane >= left) & (first + lane < window.right)) ? ceiling : 0;
      for (std::int32_t y = window.top; y < window.bottom; ++y) {
        const Sample* const row = samples_.row(y) + first;
        Sample shows = 0;
        LSYS_SIMD_LOOP
        for (std::int32_t lane = 0; lane < kLanes; ++lane)
          shows |= row[lane] < limits[lane] ? ~Sample{0} : 0;
        if (shows != 0) return false;
      }
    }
    return true;
  }

  Sample floor_of(std::int32_t left, std::int32_t top) const {
    std::array<Sample, kBlock> lowest;
    for (Sample& one : lowest) one = ~Sample{0};
    for (std::int32_t y = top; y < std::min(top + kBlock, samples_.whole().bottom); ++y) {
      const Sample* const row = samples_.row(y) + left;
      LSYS_SIMD_LOOP
      for (std::int32_t x = 0; x < kBlock; ++x) lowest[x] = row[x] < lowest[x] ? row[x] : lowest[x];
    }
    Sample floor = lowest[0];
    for (const Sample one : lowest) floor = std::min(floor, one);
    return floor;
  }

  const SampleWriter<kLanes, false>& samples_;
  std::size_t columns_ = samples_.whole().right / kBlock;
  std::vector<Sample> floors_ =
      std::vector<Sample>(columns_ * (samples_.whole().bottom / kBlock + 1));
};

}  // namespace lsys::kernels
