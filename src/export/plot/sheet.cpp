#include "export/plot/sheet.hpp"

#include <fmt/format.h>

#include <cmath>

#include "export/format.hpp"
#include "export/svg/clipped_view.hpp"
#include "export/svg/page.hpp"
#include "export/svg/seen_lines.hpp"
#include "kernels/draw/stroke.hpp"

namespace lsys {
namespace {

constexpr double kBytesPerPlottedLine = 200;
constexpr double kMostPlottedLines = 1 << 28;  // Their ends are numbered in 32 bits.
constexpr double kUsualPenMillimetres = 0.3;
constexpr int kGradientPens = 8;
constexpr int kCircleCorners = 24;

class SheetMaker {
 public:
  SheetMaker(Scene& scene, const Frame& frame, const View& view)
      : scene_(scene),
        frame_(frame),
        per_pixel_(view.millimetres ? 1 / pixels_per_millimetre(view) : 1) {
    const auto [width, height] = page_size(frame, view);
    sheet_.width = width * per_pixel_;
    sheet_.height = height * per_pixel_;
    sheet_.pen_width = view.millimetres && !scene.system().style.line_width
                           ? kUsualPenMillimetres
                           : frame.line_width * per_pixel_;
    // Lines this close count as one. It is far finer than a pen can draw, and than a segment.
    sheet_.tolerance = std::min(std::max(width, height) / 3e4, frame.step / 300) * per_pixel_;
    const double inset =
        std::min({sheet_.pen_width / 2 + sheet_.tolerance, sheet_.width / 4, sheet_.height / 4});
    inside_ = Box{0, 0, sheet_.width, sheet_.height}.padded(-inset);
    pen_of_.fill(-1);
    projection_.half_width = projection_.half_height = 0;
  }

  void add_polygon(const Polygon& polygon) {
    for (std::size_t i = 0; i < polygon.corners.size(); ++i) {
      const kernels::Vector3& from = polygon.corners[i];
      const kernels::Vector3& to = polygon.corners[(i + 1) % polygon.corners.size()];
      add({from.x, from.y, to.x, to.y}, static_cast<int>(polygon_shade(frame_, polygon.colour)));
    }
  }

  void add_segment(const ShadedLine& segment) {
    const auto [x, y, x1, y1] = segment.line;
    const double radius = segment.width * frame_.width_unit / 2;
    if (x != x1 || y != y1 || radius * frame_.scale * per_pixel_ <= sheet_.pen_width)
      return add(segment.line, segment.shade);
    for (int i = 0; i < kCircleCorners; ++i) {
      const auto from = kernels::unit_vector(i, kCircleCorners);
      const auto to = kernels::unit_vector(i + 1, kCircleCorners);
      add({x + from.x * radius, y + from.y * radius, x + to.x * radius, y + to.y * radius},
          segment.shade);
    }
  }

  Sheet take() { return std::move(sheet_); }

 private:
  void add(const Segment<double>& line, int shade) {
    const auto on_page = [&](double x, double y) {
      const kernels::Vector2 pixel = projection_(x, y);
      return kernels::Vector2{sheet_.width / 2 + pixel.x * per_pixel_,
                              sheet_.height / 2 + pixel.y * per_pixel_};
    };
    const kernels::Vector2 from = on_page(line.x0, line.y0);
    const kernels::Vector2 to = on_page(line.x1, line.y1);
    kernels::Clip clip;
    clip.keep_between(from.x, to.x, inside_.min_x, inside_.max_x);
    clip.keep_between(from.y, to.y, inside_.min_y, inside_.max_y);
    if (!(clip.from <= clip.to) || !Box::around({from.x, from.y, to.x, to.y}).meets(inside_))
      return;
    const auto at = [&](double share) {
      return kernels::Vector2{
          std::clamp(std::lerp(from.x, to.x, share), inside_.min_x, inside_.max_x),
          std::clamp(std::lerp(from.y, to.y, share), inside_.min_y, inside_.max_y)};
    };
    sheet_.lines.push_back({at(clip.from), at(clip.to), pen_for(shade)});
    if (sheet_.lines.size() % 1024 == 0)
      check_room_to_plot(scene_, static_cast<double>(sheet_.lines.size()));
  }

  std::uint32_t pen_for(int shade) {
    if (pen_of_[shade] >= 0) return pen_of_[shade];
    constexpr int kShadesPerPen = 256 / kGradientPens;
    const Color colour = palette_[frame_.colour_mode == ColourMode::turtle
                                      ? shade
                                      : shade / kShadesPerPen * kShadesPerPen + kShadesPerPen / 2];
    pen_of_[shade] = std::ranges::find(sheet_.pens, colour) - sheet_.pens.begin();
    if (pen_of_[shade] == std::ssize(sheet_.pens)) sheet_.pens.push_back(colour);
    return pen_of_[shade];
  }

  Scene& scene_;
  const Frame& frame_;
  Palette palette_ = make_palette(frame_);
  kernels::Projection projection_ = frame_.projection();  // From the middle of the page.
  double per_pixel_;
  Sheet sheet_{};
  Box inside_;
  std::array<std::ptrdiff_t, 256> pen_of_{};  // By shade.
};

}  // namespace

void check_room_to_plot(const Scene& scene, double lines) {
  const double most = std::min(static_cast<double>(scene.options().memory) / kBytesPerPlottedLine,
                               kMostPlottedLines);
  if (lines <= most) return;
  throw InputError(
      fmt::format("--plot needs all its lines at once, and {} hold {:.0f}; lower -n, zoom in, or "
                  "raise --memory",
                  format_bytes(static_cast<double>(scene.options().memory)), std::floor(most)));
}

Sheet lay_out_sheet(Scene& scene, const Frame& frame, const View& view) {
  SheetMaker maker(scene, frame, view);
  if (ClippedView::is_needed(scene, frame)) {
    const ClippedView clipped(scene, frame);
    clipped.stream_polygons([&](const Polygon& polygon) { maker.add_polygon(polygon); });
    clipped.stream_lines([&](const Segment3<double>& line, int shade, float width) {
      maker.add_segment({{line.x0, line.y0, line.x1, line.y1}, shade, width});
    });
    return maker.take();
  }
  scene.stream_outlines(true, [&](const Polygon& polygon) { maker.add_polygon(polygon); });
  stream_seen_lines(scene, frame, [&](std::size_t count, const auto& line_at) {
    for (std::size_t i = 0; i < count; ++i) maker.add_segment(line_at(i));
  });
  return maker.take();
}

}  // namespace lsys
