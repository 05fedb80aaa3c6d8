// A depth buffer over an SVG's view: which shape lies in front at each of a grid of samples.
#pragma once

#include <vector>

#include "export/svg/seen_shapes.hpp"

namespace lsys {

class FrontMap {
 public:
  using Id = SeenShapes::Id;

  /// A shape that lies in front of a part of another.
  struct Cover {
    Id id;
    std::uint32_t samples;
    bool is_close;  ///< The two touch all over that part, so their order hardly shows.
  };

  /// Depths are stored as floats, counted from `middle`.
  FrontMap(const SeenShapes& shapes, double middle);

  /// Of two shapes in one plane, the later lies in front. Adding the nearest first is quickest.
  void add(Id id);
  /// Hands a shape's samples on to the pieces that it was cut into.
  void replace(Id whole, SeenShapes::Pieces pieces);

  /// Appends the shapes that cover `id` within `box`, and that `matters` names.
  template <class Matters>
  void find_covers(Id id, const Box& box, const Matters& matters, std::vector<Cover>& covers) {
    places_.resize(shapes_.size());
    const std::size_t earlier = covers.size();
    Id last = kNone;
    bool last_matters = false;
    for_each_sample(id, box, [&](const Sample& front, const auto& own_depth) {
      if (front.id != last) {
        last = front.id;
        last_matters = last != kNone && matters(last);
      }
      if (!last_matters) return;
      const float lead = front.depth - own_depth();
      if (std::isinf(lead)) return;
      std::uint32_t& place = places_[last];
      if (place < earlier || place >= covers.size() || covers[place].id != last) {
        place = static_cast<std::uint32_t>(covers.size());
        covers.push_back({last, 0, true});
      }
      ++covers[place].samples;
      covers[place].is_close &= lead * shapes_.pixel() < shapes_.touching_depth(id, last);
    });
  }

 private:
  static constexpr Id kNone = ~Id{0};

  struct Sample {
    float depth = -HUGE_VALF;  ///< In pixels.
    Id id = kNone;
  };

  /// `visit` gets each sample that the shape may reach, and a function for the shape's depth there.
  template <class Visit>
  void for_each_sample(Id id, const Box& box, const Visit& visit) {
    const Box& view = shapes_.view();
    const double pixel = shapes_.pixel();
    const double per_pixel = 1 / pixel;
    const auto within = [&](double low, double high, double origin, std::size_t count) {
      const auto next = [&](double place) {
        return static_cast<std::size_t>(
            std::clamp((place - origin) * per_pixel + 0.5, 0.0, static_cast<double>(count)));
      };
      return std::pair(next(low), next(high));
    };
    shapes_.for_each_footprint(id, [&](const Footprint& footprint) {
      const auto [low, high] = footprint.heights();
      const auto [bottom, top] =
          within(std::max(low, box.min_y), std::min(high, box.max_y), view.min_y, rows_);
      for (std::size_t row = bottom; row < top; ++row) {
        const double y = view.min_y + (static_cast<double>(row) + 0.5) * pixel;
        const auto [from, to] = footprint.span_at(y);
        const auto [left, right] =
            within(std::max(from, box.min_x), std::min(to, box.max_x), view.min_x, columns_);
        for (std::size_t column = left; column < right; ++column) {
          visit(samples_[row * columns_ + column], [&] {
            const double x = view.min_x + (static_cast<double>(column) + 0.5) * pixel;
            return static_cast<float>((footprint.depth_at(x, y) - middle_) * per_pixel);
          });
        }
      }
    });
  }

  const SeenShapes& shapes_;
  double middle_;
  std::size_t columns_;
  std::size_t rows_;
  std::vector<Sample> samples_;
  std::vector<std::uint32_t> places_;  // By shape: where it last stood in a list of covers.
};

}  // namespace lsys
