#pragma once

#include <array>
#include <optional>

#include "job/landmarks.hpp"

namespace lsys {

/// A view that keeps its place in the figure when the figure grows or bends. Its centre is held as
/// the digits that a command or a file would have, so those give the very same picture.
class Navigator {
 public:
  /// A new camera has no place in any figure until `tied_to` gives it one. It then takes the
  /// viewpoint of that system.
  explicit Navigator(const View& view) : view_(view) {}

  /// Whether its centre is a place in a figure with this overview.
  bool is_tied_to(const Overview& overview) const {
    return anchor_ == overview.box && point_.at.empty();
  }
  const std::optional<kernels::Box>& anchor() const { return anchor_; }
  /// The same view of the job's figure, whose camera must have these `angles`. `landmarks` are of
  /// the figure that it is tied to now, in `frame`. Without them it goes by the figures' bounds.
  Navigator tied_to(Job& job, const Landmarks& landmarks = {}, const Frame& frame = {}) const;

  /// The frame for a figure with this overview. If that is not the figure that it is tied to, the
  /// view keeps its place relative to the bounds.
  Frame frame(const System& system, const Overview& overview) const;
  /// The viewpoint that gives that frame in a command or a file.
  Viewpoint viewpoint(const System& system, const Overview& overview) const;
  /// A view that has just the camera's size.
  View size() const { return {view_.width, view_.height}; }

  /// Whether it means the same for a figure of any size.
  bool is_relative(const System& system) const;
  bool has_center() const { return !point_.center.empty(); }
  double zoom() const { return point_.zoom; }

  /// Returns whether the size changed.
  bool resize(std::uint32_t width, std::uint32_t height);
  void fit();
  /// Asks for the view to be centred on a segment when it is next tied to a figure. With `closely`,
  /// it also zooms in until that segment can be told from others.
  void seek(const std::string& segment, bool closely);

  /// Where the user has put the camera of a 3D figure. What is unset is as in the system's style.
  struct Stance {
    std::optional<std::array<double, 2>> angles{};
    decltype(Style::eye) eye{};
    decltype(Style::look_at) look_at{};

    bool operator==(const Stance&) const = default;
  };
  const Stance& stance() const { return stance_; }
  std::array<double, 2> angles(const Style& style) const {
    return stance_.angles.value_or(style.camera.value_or(kDefaultCamera));
  }
  /// The style with its eye. The angles stay apart, since new ones would frame the figure afresh.
  Style with_eye(Style style) const;

  /// Moves an eye toward what shows at `pixel`, by that many steps. Without an eye, it first makes
  /// one that sees the same. Returns false where the view is too deep for that.
  bool fly(const System& system, const Overview& overview, std::array<double, 2> pixel,
           double steps);
  /// Looks from that azimuth and elevation.
  void face(const System& system, const Overview& overview, std::array<double, 2> degrees);
  /// Turns a 3D figure as if dragged by `shift`, in pixels. An eye looks around instead.
  /// The point `about` stays in its place on the screen. Without one, the figure's middle does.
  void orbit(const System& system, const Overview& overview, std::array<double, 2> shift,
             const std::optional<LongPoint>& about);

  /// As `orbit`, by that much azimuth and elevation in degrees. An eye goes around what it faces.
  void turn(const System& system, const Overview& overview, std::array<double, 2> degrees,
            const std::optional<LongPoint>& grabbed);

  /// Moves the figure by `shift`, then magnifies it about `pivot`. Both are in pixels.
  void move(const System& system, const Overview& overview, std::array<double, 2> shift,
            double magnification, std::array<double, 2> pivot);

 private:
  /// Sets the centre, with enough digits to be right to a small part of a pixel at `scale`.
  void center_on(const SeenPlace& place, double scale);
  void go_to_segment(Job& job);

  /// Its own eye, or else that of the figure's style.
  std::optional<Eye> eye_in(const System& system, const Overview& overview) const;
  void set_eye(const Overview& overview, const kernels::Vector3& eye,
               const kernels::Vector3& look_at);
  /// The direction in the world that shows at a pixel. It goes one unit along the eye's axis.
  kernels::Vector3 ray_through(const System& system, const Eye& eye,
                               std::array<double, 2> pixel) const;
  void cut_before_sought(const System& system);

  /// A sphere around a segment that was sought, which a cut keeps in view.
  struct Sought {
    LongPoint middle;
    double radius;
  };

  Stance stance_;
  std::optional<Sought> sought_;
  View view_;
  Viewpoint point_;  // It has no scale.
  bool seeks_closely_ = false;
  std::optional<kernels::Box> anchor_;  // The bounds that the centre refers to.
};

}  // namespace lsys
