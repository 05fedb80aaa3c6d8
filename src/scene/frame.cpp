#include "scene/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grammar/color.hpp"
#include "grammar/shapes/shape_library.hpp"
#include "grammar/turtle_actions.hpp"

namespace lsys {
namespace {

constexpr std::uint32_t kLongestSide = 1'000'000;
constexpr std::uint32_t kUsualSamples = 9;
constexpr double kMargin = 0.03;
constexpr Color kWhite{255, 255, 255};
constexpr Color kDarkLine{0x16, 0x2a, 0x32};
constexpr Color kLightLine{0xe8, 0xee, 0xea};

constexpr Color kLitLine{0x4f, 0x86, 0xa6};  // Light enough to show shading.

std::array<Color, kernels::kColourIndices> turtle_colours(const System& system, Color line,
                                                          bool holds_last) {
  // Index 0 is the line's colour. For plants the rest start with greens. Fractint's follow the hues
  // of its screen, moved along by one, and toned to show on white and on black.
  static const std::vector<Color> garden = parse_colors(
      "#000 #3f7d32 #5c9e3a #86b84a #e0b428 #e07b2a #cf4434 #c2427f #8a4fb0 #4760bd #2f8fc2 "
      "#2a9d8f #7a5230 #a9824f #777f86 #264d3b");
  static const std::vector<Color> screen = parse_colors(
      "#000 #566 #2747b8 #1f8f2f #128f96 #b82727 #a327a3 #a8641c #8c9296 #5c6266 #5f7bf2 #48c04f "
      "#2fbcc4 #f05a5a #e25ae2 #dcb718");
  const std::vector<Color>& given = system.style.colors;
  const std::vector<Color>& list = !given.empty()                      ? given
                                   : system.turtle == Turtle::fractint ? screen
                                                                       : garden;
  std::vector<Color> own = list;
  own[0] = line;
  const Colouration colouration(system.style);
  const bool is_short = colouration.range == kernels::ColourRange::short_palette;
  std::array<Color, kernels::kColourIndices> colours;
  for (std::size_t i = 0; i < colours.size(); ++i) {
    const std::size_t index = holds_last ? std::min(i, list.size() - 1)
                              : is_short ? i % kernels::kColours
                                         : i;
    colours[i] = system.style.blends_colors
                     ? blend_of(own, static_cast<double>(i) / colouration.steps)
                 : index == 0 ? line
                              : list[index % list.size()];
  }
  return colours;
}

ColourMode colour_mode_of(Shade shade) {
  switch (shade) {
    case Shade::path:
    case Shade::view:
      return ColourMode::path;
    case Shade::depth:
      return ColourMode::depth;
    case Shade::density:
      return ColourMode::density;
    default:
      return ColourMode::flat;
  }
}

bool is_nearly_blank(const Overview& overview, double scale) {
  // Sierpinski's triangle falls below this share at n=18, where its darkest pixels are a light
  // grey.
  constexpr double kLeastShareOfArea = 0.003;
  constexpr double kFaintBreadth = 0.3;  // In pixels.
  const double side = std::max(overview.box.width(), overview.box.height());
  return !overview.uses_pen && !overview.box.empty() &&
         overview.area < kLeastShareOfArea * side * side &&
         std::max(overview.widest, overview.broadest) * scale < kFaintBreadth;
}

/// Sets the picture's size, and returns the scale at which the field of view fills its height.
double fit(Frame& frame, const Eye& eye, const View& view) {
  frame.width = view.width;
  frame.height = view.height != 0 ? view.height : std::max(view.width * 3 / 4, 1U);
  return frame.height / 2.0 / eye.half_height;
}

/// Sets the picture's size, and returns the scale at which the whole figure fits it, unturned.
double fit(Frame& frame, const kernels::Box& box, const View& view, double line_width) {
  const double side = view.height == 0 ? view.width : std::min(view.width, view.height);
  const double margins = std::min(2 * kMargin * side + line_width, side / 2);
  if (view.height != 0) {
    frame.width = view.width;
    frame.height = view.height;
    return std::min((view.width - margins) / box.width(), (view.height - margins) / box.height());
  }
  const double scale = (side - margins) / std::max(box.width(), box.height());
  const auto side_for = [&](double extent) {
    const double pixels = std::ceil(extent * scale + margins - 1e-6);
    return static_cast<std::uint32_t>(std::clamp(pixels, 1.0, side));
  };
  const kernels::Vector2 sides = turned_sides(box.width(), box.height(), frame.rotation);
  frame.width = side_for(sides.x);
  frame.height = side_for(sides.y);
  return scale;
}

}  // namespace

kernels::Vector2 turned_sides(double width, double height, double degrees) {
  const auto [cos, sin] = kernels::unit_vector(degrees);
  return {width * std::abs(cos) + height * std::abs(sin),
          width * std::abs(sin) + height * std::abs(cos)};
}

kernels::Projection Frame::projection() const {
  return {center_x,
          center_y,
          scale,
          width / 2.0,
          height / 2.0,
          line_width / 2 + 4,
          kernels::unit_vector(rotation)};
}

void Frame::center_on(const SeenPlace& place) {
  exact_center = place;
  center_x = static_cast<double>(place.x);
  center_y = static_cast<double>(place.y);
}

void Frame::cut_at(const std::vector<std::string>& digits) {
  if (digits.empty()) return;
  cut = {LongNumber::of_decimal(digits[0]), LongNumber::of_decimal(digits[1]),
         LongNumber::of_decimal(digits[2])};
}

double Frame::nearest(const kernels::Camera<double>& camera) const {
  return std::min(camera.nearest(), cut ? camera.axes.point(cut->as<double>()).z : HUGE_VAL);
}

SeenPlace Frame::place_at(kernels::Vector2 pixel) const {
  const auto [cos, sin] = kernels::unit_vector(rotation);
  const double right = pixel.x - width / 2.0;
  const double up = height / 2.0 - pixel.y;
  return {exact_center.x + LongNumber(right * cos + up * sin) / scale,
          exact_center.y + LongNumber(up * cos - right * sin) / scale};
}

kernels::Vector2 Frame::pixel_of(const SeenPlace& place) const {
  const kernels::Projection in_pixels{
      0, 0, 1, width / 2.0, height / 2.0, 0, kernels::unit_vector(rotation)};
  return in_pixels(static_cast<double>((place.x - exact_center.x) * scale),
                   static_cast<double>((place.y - exact_center.y) * scale));
}

kernels::Vector2 Frame::half_reach(double margin) const {
  return turned_sides(width / 2.0 + margin, height / 2.0 + margin, rotation);
}

View zoomed_as(View view, const Viewpoint& viewpoint) {
  if (view.scale || view.zoom != 1) return view;
  view.zoom = viewpoint.zoom;
  view.scale = viewpoint.scale;
  return view;
}

bool Frame::is_dark() const {
  return background.alpha != 0 &&
         0.2126 * background.red + 0.7152 * background.green + 0.0722 * background.blue < 110;
}

void check_view(const View& view) {
  if (view.width < 1 || view.width > kLongestSide || view.height > kLongestSide) {
    throw InputError(fmt::format("--size: each side must be from 1 to {} pixels", kLongestSide));
  }
  const auto is_positive = [](double value) { return value > 0 && std::isfinite(value); };
  if (!is_positive(view.zoom)) throw InputError("--zoom must be a number above 0");
  if (!is_positive(view.scale.value_or(1))) throw InputError("--scale must be a number above 0");
  if (const auto paper = view.millimetres;
      paper && !(is_positive((*paper)[0]) && ((*paper)[1] == 0 || is_positive((*paper)[1]))))
    throw InputError("--size: a length on paper must be a number above 0");
  if (view.center && !std::isfinite((*view.center)[0] - (*view.center)[1])) {
    throw InputError("--center must be two finite numbers");
  }
}

Frame frame_figure(const System& system, const Overview& overview, const View& view,
                   double rotation) {
  check_view(view);
  const Style& style = system.style;
  // Where the turtle sets all widths, a line width would have no effect. It then goes to the widest
  // line, and the others keep their ratios.
  const bool scales_widths =
      style.line_width && overview.widest > 0 && (!overview.uses_pen || overview.is_bloated());
  kernels::Box box = overview.box.empty() ? kernels::Box{0, 0, 0, 0}
                     : scales_widths      ? overview.bare_box
                                          : overview.box;
  if (box.width() == 0 && box.height() == 0)
    box = box.padded(overview.step + 1e-9 * std::hypot(box.min_x, box.min_y));
  Frame frame{};
  frame.rotation = rotation;
  const double fitted = overview.eye ? fit(frame, *overview.eye, view)
                                     : fit(frame, box, view, style.line_width.value_or(0));
  if (overview.eye) box = {overview.pivot.x, overview.pivot.y, overview.pivot.x, overview.pivot.y};
  frame.scale = view.scale.value_or(fitted * view.zoom);
  frame.zoom = view.scale ? frame.scale / fitted : view.zoom;
  const auto [x, y] = view.center.value_or(std::array{box.center_x(), box.center_y()});
  frame.center_on({x, y});
  frame.step = frame.scale * overview.step;
  if (!std::isfinite(frame.scale) || !std::isfinite(kLongestSide / frame.scale / 1e6)) {
    throw InputError(fmt::format("at this {} a pixel is too {} for the range of a double",
                                 view.scale ? "--scale" : "--zoom",
                                 frame.scale > 1 ? "small" : "large"));
  }
  // Bold while single steps are large, and a hairline once they crowd. A pen that narrows
  // may start out as bold as leaves most segments a hairline.
  const double bulk = (overview.is_3d ? 2 : 1) * (overview.narrows ? 2 : 1);
  const double boldest = std::max(std::max(frame.width, frame.height) / 256.0, 1.0) * bulk;
  const double suited =
      overview.narrows ? std::max(frame.step * 0.8, 0.5 / overview.pen) : frame.step * 0.2;
  frame.line_width = style.line_width.value_or(std::clamp(suited, 1.0, boldest));
  frame.width_unit =
      system.step * (scales_widths ? frame.line_width / frame.scale / overview.widest : 1);
  frame.min_width = style.min_width.value_or(0);
  frame.line_width = std::max(frame.line_width, frame.min_width);
  frame.is_nearly_blank =
      !style.min_width && !scales_widths && is_nearly_blank(overview, frame.scale);
  frame.samples_across = static_cast<std::int32_t>(
      std::ceil(std::sqrt(style.samples != 0 ? style.samples : kUsualSamples)));
  frame.background = style.background.value_or(kWhite);
  const Color plain = overview.is_3d ? kLitLine : frame.is_dark() ? kLightLine : kDarkLine;
  frame.color = style.color.value_or(style.colors.empty() ? plain : style.colors[0]);
  const bool has_colours = overview.has_colours && (!style.color || !style.colors.empty());
  frame.colour_mode = style.shade      ? colour_mode_of(*style.shade)
                      : style.gradient ? ColourMode::path
                      : has_colours    ? ColourMode::turtle
                                       : ColourMode::flat;
  frame.shades_by_view = style.shade == Shade::view;
  frame.gradient = style.gradient;
  if (overview.is_3d) frame.ground = style.ground;
  frame.maturity = overview.maturity;
  // Fractint also lowers its colours, and so runs off both ends.
  const bool holds_last = style.holds_last_color && system.turtle != Turtle::fractint;
  frame.turtle_colours = turtle_colours(system, frame.color, holds_last);
  frame.distinct_colours = Colouration(style).range != kernels::ColourRange::short_palette
                               ? kernels::kColourIndices
                           : holds_last ? 2 * kernels::kColours
                                        : kernels::kColours;
  frame.shows_textures =
      !style.shade && !style.gradient && overview.shapes && !overview.shapes->textures.empty();
  if (frame.shows_textures) {
    if (std::exchange(frame.colour_mode, ColourMode::turtle) == ColourMode::flat)
      frame.turtle_colours.fill(frame.color);
    overview.shapes->add_mean_colours(frame.turtle_colours);
  }
  return frame;
}

}  // namespace lsys
