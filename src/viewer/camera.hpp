#pragma once

#include <array>
#include <optional>

#include "picture/frame.hpp"

namespace lsys {

/// A view that keeps its place in the figure when the figure grows or bends.
class Camera {
 public:
  /// The view is in world units until `settle` ties it to a figure.
  explicit Camera(const View& view) : view_(view) {}

  /// The view of a figure with this outline, with the zoom held to what can be drawn.
  View view(const System& system, const Outline& outline) const;
  Frame frame(const System& system, const Outline& outline) const;

  /// Whether it means the same for a figure of any size.
  bool is_relative() const { return anchor_ || (!view_.center && !view_.scale); }
  double zoom() const { return view_.zoom; }

  void settle(const System& system, const Outline& outline);
  /// Returns whether the size changed.
  bool resize(std::uint32_t width, std::uint32_t height);
  void fit();

  /// Where a 3D figure is seen from, once the user has turned it.
  const std::optional<std::array<double, 2>>& angles() const { return angles_; }
  /// Turns a 3D figure as if dragged by `shift`, in pixels.
  /// The point `about` stays in its place on the screen. Without one, the figure's middle does.
  void orbit(const System& system, const Outline& outline, std::array<double, 2> shift,
             const std::optional<kernels::Vector3>& about);

  /// Moves the figure by `shift`, then magnifies it about `pivot`. Both are in pixels.
  void move(const System& system, const Outline& outline, std::array<double, 2> shift,
            double magnification, std::array<double, 2> pivot);

 private:
  std::optional<std::array<double, 2>> angles_;
  View view_;
  std::optional<kernels::Box> anchor_;  // The bounds that the centre refers to.
};

}  // namespace lsys
