#pragma once

#include <array>
#include <optional>

#include "picture/landmarks.hpp"

namespace lsys {

/// A view that keeps its place in the figure when the figure grows or bends. Its centre is held as
/// the digits that a command or a file would have, so those give the very same picture.
class Camera {
 public:
  /// It is loose until `tied_to` gives it a figure. It then takes the viewpoint of that system.
  explicit Camera(const View& view) : view_(view) {}

  /// Whether its centre is a place in a figure with this outline.
  bool is_tied_to(const Outline& outline) const {
    return anchor_ == outline.box && point_.at.empty();
  }
  const std::optional<kernels::Box>& anchor() const { return anchor_; }
  /// The same view of the job's figure, whose camera must have these `angles`. `landmarks` are of
  /// the figure that it is tied to now, in `frame`. Without them it goes by the figures' bounds.
  Camera tied_to(Job& job, const Landmarks& landmarks = {}, const Frame& frame = {}) const;

  /// Of a figure with this outline. For another than its own, the place goes by the bounds.
  Frame frame(const System& system, const Outline& outline) const;
  /// What gives that frame in a command or a file.
  Viewpoint viewpoint(const System& system, const Outline& outline) const;
  /// With only its size.
  View size() const { return {view_.width, view_.height}; }

  /// Whether it means the same for a figure of any size.
  bool is_relative(const System& system) const;
  bool has_center() const { return !point_.center.empty(); }
  double zoom() const { return point_.zoom; }

  /// Returns whether the size changed.
  bool resize(std::uint32_t width, std::uint32_t height);
  void fit();
  /// Once it is tied again, it is centred on that segment, and if `closely` can tell it from
  /// others.
  void seek(const std::string& segment, bool closely);

  /// Where a 3D figure is seen from, once the user has turned it.
  const std::optional<std::array<double, 2>>& angles() const { return angles_; }
  /// Turns a 3D figure as if dragged by `shift`, in pixels.
  /// The point `about` stays in its place on the screen. Without one, the figure's middle does.
  void orbit(const System& system, const Outline& outline, std::array<double, 2> shift,
             const std::optional<LongPoint>& about);

  /// The same by that much azimuth and elevation.
  void turn(const System& system, const Outline& outline, std::array<double, 2> degrees,
            const std::optional<LongPoint>& about);

  /// Moves the figure by `shift`, then magnifies it about `pivot`. Both are in pixels.
  void move(const System& system, const Outline& outline, std::array<double, 2> shift,
            double magnification, std::array<double, 2> pivot);

 private:
  /// To a small part of a pixel at `scale`.
  void center_on(const SeenPlace& place, double scale);
  void go_to_segment(Job& job);

  std::optional<std::array<double, 2>> angles_;
  View view_;
  Viewpoint point_;  // It has no scale.
  bool seeks_closely_ = false;
  std::optional<kernels::Box> anchor_;  // The bounds that the centre refers to.
};

}  // namespace lsys
