// Filling a G-buffer's samples with one shape, `kLanes` of a row at once.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "kernels/base/atomics.hpp"
#include "kernels/base/lanes.hpp"
#include "kernels/draw/draw_stroke.hpp"
#include "kernels/draw/skins/skin.hpp"
#include "kernels/draw/solid/shapes.hpp"

namespace lsys::kernels {

template <class Backend>
inline constexpr std::int32_t kSampleLanes = Backend::kIsCpu ? GBuffer::kAlignment : 1;

/// The rank of a sample's point in slot 0. The ranks go round from sample to sample, so
/// that a regular figure does not beat with the grid. A depth map tests one point, and takes the
/// two next to the middle by turns: on a slope, any wider pattern would show as stripes in the
/// light.
LSYS_DEVICE inline std::uint32_t first_rank(std::int32_t column, std::int32_t row,
                                            bool is_depth_map) {
  const std::int32_t turn =
      is_depth_map ? 3 + ((column + row) & 1) : 3 * column + 5 * row + (row >> 1);
  return static_cast<std::uint32_t>(turn) % kPoints;
}

inline constexpr std::uint32_t kSlotsOfADepthMap = 0b0001'1000;

/// Merges `offer` into a sample that other work items may write too. `seen` is any earlier value of
/// the sample: on a GPU, reading it again would take as long as the merge.
LSYS_DEVICE inline void merge_shared(Sample& target, Sample seen, Sample offer) {
  for (;;) {
    const Sample both = merged(seen, offer);
    if (both == seen || atomic_replace(target, seen, both)) return;
  }
}

/// Notes who made an offer, if that has won the sample.
LSYS_DEVICE inline void claim(const GBuffer& buffer, const Sample& sample, Sample offer,
                              std::int64_t name) {
  if (offer > kSurfaceMask && ((offer ^ sample) & kSurfaceMask) == 0)
    atomic_max(buffer.owners[&sample - buffer.samples.address()], owner_for(name));
}

/// Where a shape's origin lies: from the writer's corner, and in nearness.
template <class Real>
struct Anchor {
  Real x, y;
  std::int64_t nearness;
  std::int64_t name = 0;  ///< See `owner_for`.
};

/// With `kIsShared`, other work items may write the same samples. Without, it owns its area, whose
/// width must be a multiple of `kLanes`.
template <std::int32_t kLanes, bool kIsShared>
class SampleWriter {
 public:
  LSYS_DEVICE SampleWriter(const GBuffer& buffer, Window area)
      : buffer_(buffer), area_(area), corner_(&buffer.at(area.left, area.top)) {}

  LSYS_DEVICE Window area() const { return area_; }

  /// All of its area. Like every window that it takes, this counts from its corner.
  LSYS_DEVICE Window whole() const {
    return {0, 0, area_.right - area_.left, area_.bottom - area_.top};
  }

  /// The samples that have a point in that box.
  LSYS_DEVICE Window around(float min_x, float min_y, float max_x, float max_y) const {
    return within(whole(), min_x - kToOuterPoint, min_y - kToOuterPoint, max_x + kToOuterPoint,
                  max_y + kToOuterPoint);
  }

  LSYS_DEVICE Sample* row(std::int32_t row) const {
    return corner_ + std::ptrdiff_t{row} * buffer_.width;
  }

  template <class Shape, class Real>
  LSYS_DEVICE void fill(const Shape& shape, const Anchor<Real>& anchor, Window window) const {
    const Depths depths = depths_for(shape.top(), anchor.nearness);
    for (std::int32_t y = window.top; y < window.bottom; ++y) {
      std::int32_t left = window.left, right = window.right;
      if constexpr (kLanes > 1 && std::is_same_v<Shape, SkinShape>) {  // Its samples cost the most.
        float from = static_cast<float>(left) - anchor.x,
              to = static_cast<float>(right - 1) - anchor.x;
        shape.narrow(static_cast<float>(y) - anchor.y, from, to);
        if (!(from - 1 < to)) continue;
        left = std::max(left, static_cast<std::int32_t>(from + anchor.x - 0.01F));
        right = std::min(right, static_cast<std::int32_t>(to + anchor.x + 1.01F));
      }
      for (std::int32_t x = left; x < right; x += kLanes)
        fill_lanes(shape, anchor, depths, x, right, y);
    }
  }

  /// Fills in a tube, and skips the empty corners of the tube's box. `end` is relative to the
  /// anchor.
  template <class Painter>
  LSYS_DEVICE void fill(const TubeShape<float>& tube, const Anchor<float>& anchor,
                        const Triple<float>& end, float radius, Painter& painter) const {
    if (kLanes > 1 && radius < kHairline && std::abs(end.x) + std::abs(end.y) > 1) {
      const Depths depths = depths_for(tube.top(), anchor.nearness);
      if (std::abs(end.y) > std::abs(end.x)) return fill_hairline<true>(tube, anchor, end, depths);
      return fill_hairline<false>(tube, anchor, end, depths);
    }
    fill_near(tube, anchor, {anchor.x, anchor.y, anchor.x + end.x, anchor.y + end.y}, radius,
              painter);
  }

  /// Fills in a shape that lies within `reach` of a line.
  template <class Shape, class Painter>
  LSYS_DEVICE void fill_near(const Shape& shape, const Anchor<float>& anchor,
                             const Segment<float>& line, float reach, Painter& painter) const {
    const Depths depths = depths_for(shape.top(), anchor.nearness);
    for_each_row_near(
        line, reach + kToOuterPoint, whole(), painter, [&](Interval columns, std::int32_t y) {
          const auto right = static_cast<std::int32_t>(columns.end);
          for (auto x = static_cast<std::int32_t>(columns.begin); x < right; x += kLanes)
            fill_lanes(shape, anchor, depths, x, right, y);
        });
  }

  LSYS_DEVICE void fill(const Specks& specks, const Anchor<float>& anchor) const {
    const Depths depths = depths_for(0, anchor.nearness);
    const auto right = static_cast<float>(whole().right);
    const auto bottom = static_cast<float>(whole().bottom);
    const float per_sample = buffer_.nearness_per_sample;
    const std::int32_t width = buffer_.width;
    const Offering offering(buffer_);
    std::array<std::int32_t, Specks::kCount> places;
    std::array<Sample, Specks::kCount> offers;
    LSYS_SIMD_LOOP
    for (std::int32_t i = 0; i < Specks::kCount; ++i) {
      const float x = anchor.x + specks.x[i];
      const float y = anchor.y + specks.y[i];
      const bool is_inside = (x >= 0) & (x < right) & (y >= 0) & (y < bottom);
      places[i] = static_cast<std::int32_t>(is_inside ? y : 0) * width +
                  static_cast<std::int32_t>(is_inside ? x : 0);
      offers[i] = offering.sample(specks.points[i] & (is_inside ? kAllPoints : 0), depths,
                                  specks.z[i] * per_sample, specks.looks[i]);
    }
    std::array<Sample, Specks::kCount> seen;
    for (std::int32_t i = 0; i < Specks::kCount; ++i) seen[i] = peek(corner_[places[i]]);
    for (std::int32_t i = 0; i < Specks::kCount; ++i) {
      if (!kIsShared || offers[i] > kSurfaceMask)
        put(corner_[places[i]], seen[i], offers[i], anchor.name);
    }
  }

 private:
  static constexpr float kToOuterPoint = 0.5F - slot_x(0);

  /// Turns a shape's z into nearness in 32 bits, within the buffer's range.
  struct Depths {
    Sample base;
    float shift, low, high;
    Sample ceiling;
  };

  /// Packs what a shape offers to a sample.
  struct Offering {
    std::uint32_t look_bits;
    std::uint32_t look_mask;
    std::uint32_t is_depth_map;  ///< All points, or none.

    LSYS_DEVICE explicit Offering(const GBuffer& buffer)
        : look_bits(buffer.look_bits()),
          look_mask((1U << look_bits) - 1),
          is_depth_map(buffer.is_depth_map ? kAllPoints : 0) {}

    LSYS_DEVICE Sample sample(std::uint32_t ranks, const Depths& depths, float rise,
                              Look look) const {
      const std::uint32_t points =
          (ranks & ~is_depth_map) | ((0 - (ranks >> (kPoints - 1))) & is_depth_map);
      const std::int64_t held =
          static_cast<std::int32_t>(held_between(rise + depths.shift, depths.low, depths.high));
      return Sample{points} << kSurfaceBits | (look & look_mask) |
             (depths.base + (static_cast<Sample>(held) << look_bits));
    }
  };

  LSYS_DEVICE bool is_shared() const {
    return kIsShared && (kLanes == 1 || !buffer_.has_one_writer);
  }

  /// What `put` wants to know of a shared sample.
  LSYS_DEVICE static Sample peek(Sample& sample) { return kIsShared ? atomic_load(sample) : 0; }

  LSYS_DEVICE void put(Sample& sample, Sample seen, Sample offer, std::int64_t name) const {
    if (!buffer_.owners.empty()) return claim(buffer_, sample, offer, name);
    is_shared() ? merge_shared(sample, seen, offer) : void(sample = merged(sample, offer));
  }

  /// `highest` is the shape's `top`.
  LSYS_DEVICE Depths depths_for(float highest, std::int64_t nearness) const {
    constexpr std::int64_t kMostRise = std::int64_t{1} << 30;
    const auto base = held_between<std::int64_t>(nearness, 0, buffer_.nearest());
    const float top = std::min(highest * buffer_.nearness_per_sample, 1e18F);
    // A float may round away from zero, so the limits keep only digits that it holds.
    const auto limit = [](std::int64_t room) {
      return static_cast<float>(std::min(room, std::int64_t{kMostRise})) * 0.9999F;
    };
    return {static_cast<Sample>(base) << buffer_.look_bits(), static_cast<float>(nearness - base),
            -limit(base), limit(buffer_.nearest() - base),
            buffer_.ceiling(nearness + static_cast<std::int64_t>(top > -1e18F ? top : 0))};
  }

  /// The same samples as by `fill_lanes`, far quicker on a CPU. It steps along the rows of a steep
  /// tube, or else along the columns, and its lanes are the slots: each tests just its nearest
  /// point.
  template <bool kIsSteep>
  LSYS_DEVICE void fill_hairline(const TubeShape<float>& tube, const Anchor<float>& anchor,
                                 const Triple<float>& end, const Depths& depths) const {
    const Window window = around(
        anchor.x + std::min(end.x, 0.0F) - kHairline, anchor.y + std::min(end.y, 0.0F) - kHairline,
        anchor.x + std::max(end.x, 0.0F) + kHairline, anchor.y + std::max(end.y, 0.0F) + kHairline);
    const float slope = kIsSteep ? end.x / end.y : end.y / end.x;
    const float first = kIsSteep ? anchor.y : anchor.x;
    const float first_across = kIsSteep ? anchor.x : anchor.y;
    const auto low = static_cast<float>(kIsSteep ? window.left : window.top);
    const auto high = static_cast<float>((kIsSteep ? window.right : window.bottom) - 1);
    const Offering offering(buffer_);
    const LaneSet tested = buffer_.is_depth_map ? kSlotsOfADepthMap : kAllPoints;
    const float per_sample = buffer_.nearness_per_sample;
    const std::int32_t left = area_.left, top = area_.top;
    if (window.is_empty()) return;
    for (std::int32_t step = kIsSteep ? window.top : window.left;
         step < (kIsSteep ? window.bottom : window.right); ++step) {
      std::array<std::int32_t, kPoints> others;
      const auto point = [&](std::int32_t slot) {
        return Triple<float>{
            static_cast<float>(kIsSteep ? others[slot] : step) - anchor.x + slot_x(slot),
            static_cast<float>(kIsSteep ? step : others[slot]) - anchor.y + slot_y(slot), 0};
      };
      std::array<Sample, kPoints> offers;
      const LaneSet covered =
          lanes_where<kPoints>([&](std::int32_t slot) {
            const float along =
                static_cast<float>(step) + (kIsSteep ? slot_y(slot) : slot_x(slot)) - first;
            const float across =
                first_across + along * slope - (kIsSteep ? slot_x(slot) : slot_y(slot));
            others[slot] = static_cast<std::int32_t>(held_between(across, low, high) + 0.5F);
            return tube.covers(point(slot).x, point(slot).y);
          }) &
          tested;
      if (covered == 0) continue;
      LSYS_SIMD_LOOP
      for (std::int32_t slot = 0; slot < kPoints; ++slot) {
        const Hit hit = tube.at(point(slot).x, point(slot).y, 0);
        const std::uint32_t turn =
            first_rank(left + (kIsSteep ? others[slot] : step),
                       top + (kIsSteep ? step : others[slot]), offering.is_depth_map != 0);
        offers[slot] =
            offering.sample(1U << (slot + turn) % kPoints, depths, hit.z * per_sample, hit.look);
      }
      for_each_lane<kPoints>(covered, [&](std::int32_t slot) {
        Sample& sample = kIsSteep ? row(step)[others[slot]] : row(others[slot])[step];
        put(sample, peek(sample), offers[slot], anchor.name);
      });
    }
  }

  template <class Shape, class Real, std::int32_t... kSlots>
  LSYS_DEVICE static std::uint32_t covered_slots(
      const Shape& shape, Real x, Real y, std::integer_sequence<std::int32_t, kSlots...> all) {
    if constexpr (std::is_same_v<Shape, NearTubeShape>) {
      return covered_slots(shape.patch_at(x, y), 0.0F, 0.0F, all);
    } else {
      return (... | (shape.covers(x + slot_x(kSlots), y + slot_y(kSlots)) ? 1U << kSlots : 0U));
    }
  }

  template <class Shape, class Real>
  LSYS_DEVICE void fill_lanes(const Shape& shape, const Anchor<Real>& anchor, const Depths& depths,
                              std::int32_t x, std::int32_t right, std::int32_t y) const {
    constexpr bool kIsPlain =
        std::is_same_v<Shape, TriangleShape> || std::is_same_v<Shape, TubeShape<float>>;
    if constexpr (kLanes > 1 && kIsShared && kIsPlain) {
      if (buffer_.is_depth_map) return fill_lanes_by<true>(shape, anchor, depths, x, right, y);
    }
    fill_lanes_by<false>(shape, anchor, depths, x, right, y);
  }

  /// With `kOnePoint`, it spares a depth map the tests of the points that do not count.
  template <bool kOnePoint, class Shape, class Real>
  LSYS_DEVICE void fill_lanes_by(const Shape& shape, const Anchor<Real>& anchor,
                                 const Depths& depths, std::int32_t x, std::int32_t right,
                                 std::int32_t y) const {
    if constexpr (!kIsShared) x = std::min(x, whole().right - kLanes);
    const std::int32_t count = kIsShared ? std::min(right - x, std::int32_t{kLanes}) : kLanes;
    // One writer may rewrite the samples past its area, as long as they are in the row.
    const bool is_by_lane = is_shared() || (kIsShared && area_.left + x + kLanes > buffer_.width);
    Sample* const samples = row(y) + x;
    LaneSet open = 0;
    std::array<Sample, kLanes> seen{};
    if (is_by_lane) {
      for (std::int32_t lane = 0; lane < count; ++lane)
        open |= LaneSet{(seen[lane] = peek(samples[lane])) <= depths.ceiling} << lane;
    } else {
      open = lanes_where<kLanes>([&](std::size_t lane) { return samples[lane] <= depths.ceiling; });
    }
    if (open == 0) return;
    std::array<Sample, kLanes> offers;
    const Real top = static_cast<Real>(y) - anchor.y;
    const float per_sample = buffer_.nearness_per_sample;
    const Offering offering(buffer_);
    const std::int32_t first_column = area_.left + x;
    const std::int32_t picture_row = area_.top + y;
    [[maybe_unused]] std::array<std::uint32_t, kLanes> looks, screens;
    if constexpr (std::is_same_v<Shape, SkinShape>)
      shape.template shade<kLanes>(static_cast<float>(x) - anchor.x, top, first_column, picture_row,
                                   looks, screens);
    LSYS_SIMD_LOOP
    for (std::int32_t lane = 0; lane < kLanes; ++lane) {
      const Real left = static_cast<Real>(x + lane) - anchor.x;
      const std::uint32_t turn =
          first_rank(first_column + lane, picture_row, kOnePoint || offering.is_depth_map != 0);
      std::uint32_t slots = 0;
      if constexpr (kOnePoint) {
        const auto slot = static_cast<std::int32_t>(kPoints - 1 - turn);
        slots = shape.covers(left + slot_x(slot), top + slot_y(slot)) ? kAllPoints : 0;
      } else {
        slots =
            covered_slots(shape, left, top, std::make_integer_sequence<std::int32_t, kPoints>());
      }
      if constexpr (std::is_same_v<Shape, SplatShape>)
        slots &= shape.screen(first_column + lane, picture_row);
      if constexpr (std::is_same_v<Shape, SkinShape>) slots &= screens[lane];
      if constexpr (kIsShared && kLanes > 1) slots &= lane < count ? kAllPoints : 0;
      const std::uint32_t ranks = (slots | slots << kPoints) >> (kPoints - turn) & kAllPoints;
      Hit hit{};
      if constexpr (std::is_same_v<Shape, SplatShape>) {
        hit.look = shape.looks[(first_column + 3 * picture_row) % SplatShape::kLooks + lane];
      } else {
        // A float's exponent is the number of its highest bit.
        const std::uint32_t highest =
            (std::bit_cast<std::uint32_t>(static_cast<float>(static_cast<std::int32_t>(ranks))) >>
             23) -
            127;
        const auto slot = static_cast<std::int32_t>((highest - turn) % kPoints);
        hit = shape.at(left + slot_x(slot), top + slot_y(slot), slot_x(slot));
        if constexpr (std::is_same_v<Shape, SkinShape>) hit.look = looks[lane];
      }
      offers[lane] = offering.sample(ranks, depths, hit.z * per_sample, hit.look);
    }
    if (is_by_lane || !buffer_.owners.empty()) {
      open &= lanes_where<kLanes>([&](std::size_t lane) { return offers[lane] > kSurfaceMask; });
      for_each_lane<kLanes>(open, [&](std::size_t lane) {
        put(samples[lane], seen[lane], offers[lane], anchor.name);
      });
    } else {
      LSYS_INDEPENDENT
      LSYS_SIMD_LOOP
      for (std::int32_t lane = 0; lane < kLanes; ++lane)
        samples[lane] = merged(samples[lane], offers[lane]);
    }
  }

  const GBuffer& buffer_;
  Window area_;
  Sample* corner_;
};

}  // namespace lsys::kernels
