// A view and a style with every default settled, so that all outputs look alike.
#pragma once

#include <cstdint>

#include "kernels/draw/canvas.hpp"
#include "lsys/render.hpp"
#include "scene/camera.hpp"
#include "scene/overview.hpp"

namespace lsys {

/// Shade, and the colours that the turtle's commands pick.
enum class ColourMode { flat, path, depth, density, turtle };

struct Frame {
  std::uint32_t width;
  std::uint32_t height;
  SeenPlace exact_center;
  double center_x;  ///< The same, rounded.
  double center_y;
  double rotation;  ///< In degrees, anticlockwise.
  double zoom;
  double scale;       ///< Pixels per world unit.
  double step;        ///< The mean length of a segment, in pixels.
  double line_width;  ///< In pixels.
  Color color;
  Color background;
  ColourMode colour_mode;
  bool shades_by_view;  ///< Whether `path` should span only what is in view.
  std::optional<Gradient> gradient;
  std::shared_ptr<const Maturity> maturity;  ///< As in the overview.
  std::array<Color, kernels::kColourIndices> turtle_colours;

  int distinct_colours;  ///< The colour indices from here on repeat earlier ones.
  bool shows_textures;   ///< If not, they only cut out.
  double width_unit;     ///< The world units that a width of one step takes.
  double min_width;      ///< In pixels, as given.
  /// Whether the figure is so fine and has so little area that it would not show, and no
  /// `min_width` was given.
  bool is_nearly_blank;
  std::int32_t samples_across;  ///< A pixel of a solid figure.
  bool is_draft = false;        ///< Whether it may be coarse, since the viewer will draw it again.
  // These are for a 3D figure.
  std::optional<LongPoint> cut{};  ///< See Viewpoint.
  std::optional<Color> ground{};
  double ground_level = 0;  ///< Its y, which is another in the world of a close-up.

  void center_on(const SeenPlace& place);
  /// Takes the digits of Viewpoint::cut.
  void cut_at(const std::vector<std::string>& digits);
  /// The z, as that camera sees it, beyond which nothing shows.
  double nearest(const kernels::Camera<double>& camera) const;
  /// What shows at that many pixels from the top left corner.
  SeenPlace place_at(kernels::Vector2 pixel) const;
  /// The inverse of `place_at`.
  kernels::Vector2 pixel_of(const SeenPlace& place) const;
  kernels::Projection projection() const;
  /// Along the world's axes, half the sides of a box that holds the picture and that margin. All
  /// are in pixels.
  kernels::Vector2 half_reach(double margin) const;
  kernels::Pen pen() const { return kernels::Pen::of_width(line_width); }
  bool is_dark() const;
  std::uint32_t channels() const { return background.alpha == 255 ? 3 : 4; }
};

/// The sides of the upright box around a box of that width and height, once that is turned.
kernels::Vector2 turned_sides(double width, double height, double degrees);

/// The least width, in pixels, of a figure that `is_nearly_blank`.
inline constexpr double kWidthOfABlankFigure = 1;

/// Throws an InputError for a size, zoom or scale out of range.
void check_view(const View& view);

/// A view with the viewpoint's zoom or scale, unless it has one of its own.
View zoomed_as(View view, const Viewpoint& viewpoint);

/// False if the view is wide enough for the whole figure.
inline bool may_crop(const View& view) { return view.zoom > 1 || view.scale; }

inline constexpr double kMillimetresPerInch = 25.4;
inline constexpr double kUsualDotsPerInch = 96;  ///< As in CSS.

inline double pixels_per_millimetre(const View& view) {
  return view.millimetres ? view.width / (*view.millimetres)[0]
                          : kUsualDotsPerInch / kMillimetresPerInch;
}

/// The overview may be empty. It takes no notice of the style's viewpoint.
Frame frame_figure(const System& system, const Overview& overview, const View& view,
                   double rotation = 0);

}  // namespace lsys
