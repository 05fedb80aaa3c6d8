// A square of neighbouring rays, and the nearest hits that they have so far.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/base/lanes.hpp"
#include "kernels/draw/patches.hpp"
#include "kernels/draw/shapes.hpp"

namespace lsys::kernels {

/// A range of a packet's columns and rows, a byte for each end.
struct PacketWindow {
  std::uint32_t bits;

  LSYS_DEVICE std::uint32_t left() const { return bits & 0xFF; }
  LSYS_DEVICE std::uint32_t right() const { return bits >> 8 & 0xFF; }
  LSYS_DEVICE std::uint32_t top() const { return bits >> 16 & 0xFF; }
  LSYS_DEVICE std::uint32_t bottom() const { return bits >> 24; }
  LSYS_DEVICE bool has_samples() const { return (left() < right()) & (top() < bottom()); }
};

/// Points are relative to its centre. It works on `kLanes` of a row at once.
template <int kSamples, int kLanes>
class RayPacket {
 public:
  static constexpr int kSide = kSamples;

  LSYS_DEVICE RayPacket(const DepthBuffer& buffer, std::int32_t left, std::int32_t top)
      : buffer_(buffer),
        area_{left, top, std::min(left + kSide, buffer.width),
              std::min(top + kSide, buffer.end_row)} {}

  LSYS_DEVICE const Window& area() const { return area_; }

  /// The samples within that box.
  LSYS_DEVICE static PacketWindow window(float min_x, float min_y, float max_x, float max_y) {
    const auto index = [](float edge, float count) {
      return static_cast<std::uint32_t>(
          static_cast<std::int32_t>(held_between(edge + (count / 2 + 0.5F), 0.0F, count)));
    };
    return {index(min_x, kSide) | index(max_x, kSide) << 8 | index(min_y, kSide) << 16 |
            index(max_y, kSide) << 24};
  }

  /// The same without a margin, but at least the sample nearest to its centre.
  LSYS_DEVICE static PacketWindow core(float min_x, float min_y, float max_x, float max_y,
                                       float margin) {
    const auto ends = [&](float low, float high, float count) {
      const float middle = (low + high) / 2 + count / 2;
      const float half = held_between((high - low) / 2 - margin, 0.5F, 1e6F);
      const auto first =
          static_cast<std::int32_t>(held_between(middle - half + 0.5F, 0.0F, count - 1));
      const auto end = static_cast<std::int32_t>(held_between(middle + half + 0.5F, 0.0F, count));
      return static_cast<std::uint32_t>(first | (end > first ? end : first + 1) << 8);
    };
    return {ends(min_x, max_x, kSide) | ends(min_y, max_y, kSide) << 16};
  }

  /// Takes up the buffer's samples, as depths from the nearness `base` in units of `gain` samples.
  LSYS_DEVICE void load(std::int64_t base, float gain) {
    base_ = base;
    gain_ = gain;
    per_nearness_ = 1 / (buffer_.nearness_per_sample * gain);
    for (float& depth : depths_) depth = -kMissed;
    for (std::int32_t& look : looks_) look = 0;
    for (int row = 0; row < area_.bottom - area_.top; ++row) {
      const Sample* const samples = &buffer_.at(area_.left, area_.top + row);
      float* const depths = &depths_[row * kStride];
      Sample any = 0;
      for (int column = 0; column < area_.right - area_.left; ++column) {
        any |= samples[column];
        depths[column] = kFarAway;
      }
      for (int column = 0; any != 0 && column < area_.right - area_.left; ++column) {
        if (samples[column] != 0) depths[column] = depth_of(nearness_of(samples[column]));
      }
    }
  }

  /// Hands the new hits to the buffer. No other work item may have these samples.
  LSYS_DEVICE void store() const {
    for (int row = 0; row < area_.bottom - area_.top; ++row) {
      for (int column = 0; column < area_.right - area_.left; ++column) {
        if (looks_[row * kStride + column] == 0) continue;
        Sample& sample = buffer_.at(area_.left + column, area_.top + row);
        sample = std::max(sample, buffer_.sample(base_, depths_[row * kStride + column] * gain_,
                                                 looks_[row * kStride + column] ^ kIsNew));
      }
    }
  }

  LSYS_DEVICE float depth_of(std::int64_t nearness) const {
    return static_cast<float>(nearness - base_) * per_nearness_;
  }

  /// Whether any ray of the window gets as far as that depth.
  LSYS_DEVICE bool reaches(PacketWindow window, float depth) const {
    const auto least = [](float a, float b) { return a < b ? a : b; };
    const std::uint32_t last = window.bottom() - 1;
    for (std::uint32_t column = window.left(); column < window.right(); column += kLanes) {
      const LaneSet wanted = (1U << std::min(window.right() - column, 0U + kLanes)) - 1;
      // Four rows at a time, even if that repeats the last: a loop of any length is mispredicted.
      for (std::uint32_t row = window.top(); row <= last; row += 4) {
        const float* const first = &depths_[row * kStride + column];
        const float* const second = &depths_[std::min(row + 1, last) * kStride + column];
        const float* const third = &depths_[std::min(row + 2, last) * kStride + column];
        const float* const fourth = &depths_[std::min(row + 3, last) * kStride + column];
        const LaneSet open = lanes_where<kLanes>([&](std::size_t lane) {
          return least(least(first[lane], second[lane]), least(third[lane], fourth[lane])) <= depth;
        });
        if ((open & wanted) != 0) return true;
      }
    }
    return false;
  }

  /// `origin` is the shape's.
  template <class Shape>
  LSYS_DEVICE void draw(const Shape& shape, const Triple<float>& origin, PacketWindow window) {
    const float left = (1 - kSide) / 2.0F - origin.x;
    const float top = (1 - kSide) / 2.0F - origin.y;
    const auto right = static_cast<int>(window.right());
    for (auto column = static_cast<int>(window.left()); column < right; column += kLanes) {
      for (auto row = static_cast<int>(window.top()); row < static_cast<int>(window.bottom());
           ++row) {
        float* const depths = &depths_[row * kStride + column];
        std::int32_t* const looks = &looks_[row * kStride + column];
        LSYS_INDEPENDENT
        LSYS_SIMD_LOOP
        for (int lane = 0; lane < kLanes; ++lane) {
          const Hit hit =
              shape.at(left + static_cast<float>(column + lane), top + static_cast<float>(row));
          const float z = hit.z + origin.z;
          const auto look = static_cast<std::int32_t>(hit.look | kIsNew);
          const float depth = depths[lane];
          const std::int32_t before = looks[lane];
          const bool wins =
              (column + lane < right) & ((z > depth) | ((z == depth) & (look > before)));
          depths[lane] = wins ? z : depth;
          looks[lane] = wins ? look : before;
        }
      }
    }
  }

 private:
  static constexpr int kStride = kSide + kLanes - 1;  // Lanes may run past a row.
  static constexpr float kFarAway = -1e30F;           // Yet nearer than kMissed.
  static constexpr Look kIsNew = 1U << kLookBits;

  std::array<float, std::size_t{kSide} * kStride> depths_;
  std::array<std::int32_t, std::size_t{kSide} * kStride> looks_;
  const DepthBuffer& buffer_;
  Window area_;
  std::int64_t base_ = 0;
  float gain_ = 1;
  float per_nearness_ = 1;
};

}  // namespace lsys::kernels
