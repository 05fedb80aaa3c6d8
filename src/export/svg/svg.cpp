// SVG in world units, or for a deep view in those of its close-up.
#include <fmt/format.h>

#include <algorithm>

#include "export/format.hpp"
#include "export/plot/plot.hpp"
#include "export/plot/sheet.hpp"
#include "export/svg/back_to_front.hpp"
#include "export/svg/clipped_view.hpp"
#include "export/svg/page.hpp"
#include "export/svg/seen_lines.hpp"
#include "grammar/color.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

constexpr double kLogViewableSegments = 6.3;

std::string head(const System& system, const Frame& frame, const View& view,
                 const DecimalWriter& decimal) {
  const double width = frame.width / frame.scale;
  const double height = page_size(frame, view)[1] / frame.scale;
  const std::array box{decimal.text(frame.center_x - width / 2),
                       decimal.text(-frame.center_y - height / 2), decimal.text(width),
                       decimal.text(height)};
  std::string text = open_svg(
      system, frame, view, fmt::format(R"(viewBox="{} {} {} {}")", box[0], box[1], box[2], box[3]));
  // A pen plotter would trace the background's outline.
  if (frame.background.alpha != 0 && (!view.millimetres || system.style.background)) {
    text += fmt::format("<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"{}\"/>\n",
                        box[0], box[1], box[2], box[3], to_hex(frame.background));
  }
  const std::string turn =
      frame.rotation == 0 ? ""
                          : fmt::format(" rotate({} {} {})", frame.rotation,
                                        decimal.text(frame.center_x), decimal.text(frame.center_y));
  return text +
         fmt::format(R"x(<g transform="scale(1 -1){}" fill="none" stroke="{}" )x"
                     R"(stroke-width="{:.4g}" stroke-linecap="round" stroke-linejoin="round">)"
                     "\n",
                     turn, to_hex(frame.color), frame.line_width / frame.scale);
}

void warn_if_large(const Scene& scene, double log_segments) {
  if (log_segments <= kLogViewableSegments) return;
  scene.warn(
      fmt::format("an SVG of about {} segments is too large for most viewers; a PNG of the same "
                  "figure is small and quick",
                  approximately(log_segments)));
}

void check_svg(Scene& whole, const Output& output, Demand disk) {
  refuse_density(whole);
  const bool shows_all = !may_crop(zoomed_as(output.view, whole.system().style.viewpoint));
  // Framing a figure without a graph would derive it.
  const bool may_have_a_part = has_range(whole.options()) || (!shows_all && whole.plan().has_graph);
  Scene& scene = may_have_a_part ? whole.shot(output.view, Medium::vectors).scene : whole;
  if (&scene != &whole && !shows_all) {
    whole.guard().check_crop(scene.guard().log_segments());
    return warn_if_large(scene, scene.guard().log_segments());
  }
  disk.bytes_per_segment = shows_all ? 16 : 0;  // From 6 on a square grid to 30 for a bush.
  disk.bytes_per_polygon = shows_all ? 30 : 0;
  scene.guard().check_drawing(disk);
  if (output.plot && shows_all) check_room_to_plot(scene, scene.segments().get_d());
  if (shows_all) warn_if_large(scene, scene.guard().log_segments());
}

/// In a flat figure, what is drawn later lies on top.
void add_in_word_order(Scene& scene, const Frame& frame, ShapeBatch& batch) {
  const SegmentShader shader(scene, frame);
  std::uint64_t index = 0;
  scene.stream_shapes({[&](const Polygon& polygon) { batch.add(polygon); },
                       [&](const Segment3<double>& line, const kernels::Attributes& attributes) {
                         batch.add(ShadedLine{{line.x0, line.y0, line.x1, line.y1},
                                              entry_for(shader.shade(index++, attributes)),
                                              attributes.width});
                       }});
}

std::string ground_element(Scene& scene, const Frame& frame, Color colour,
                           const DecimalWriter& decimal) {
  std::string points;
  for (const kernels::Vector3& corner : ClippedView(scene, frame).ground())
    points += decimal.text(corner.x) + "," + decimal.text(corner.y) + " ";
  return points.empty() ? ""
                        : fmt::format(R"(<polygon fill="{}" stroke="none" points="{}"/>)"
                                      "\n",
                                      to_hex(colour), points);
}

void add_shapes(Scene& scene, const Frame& frame, PathWriter& writer) {
  const bool has_one_colour = frame.colour_mode == ColourMode::flat;
  ShapeBatch batch(frame, writer);
  if (!has_one_colour && (scene.features().is_3d || scene.features().has_polygons)) {
    scene.features().is_3d ? add_back_to_front(scene, frame, batch)
                           : add_in_word_order(scene, frame, batch);
    return batch.flush();
  }
  if (ClippedView::is_needed(scene, frame)) {
    const ClippedView view(scene, frame);
    view.stream_polygons([&](const Polygon& polygon) { batch.add(polygon); });
    view.stream_lines([&](const Segment3<double>& line, int shade, float width) {
      batch.add(ShadedLine{{line.x0, line.y0, line.x1, line.y1}, shade, width});
    });
    return batch.flush();
  }
  scene.stream_outlines(true, [&](const Polygon& polygon) { batch.add(polygon); });
  batch.flush();
  stream_seen_lines(scene, frame, [&](std::size_t count, const auto& line_at) {
    writer.add(count, [&](std::size_t i) { return SvgShape{line_at(i)}; });
  });
}

void write_svg(Scene& whole, const Output& output, OutputFile& file) {
  const Shot shot = whole.shot(output.view, Medium::vectors);
  Scene& scene = shot.scene;
  const Frame& frame = shot.frame;
  if (output.plot) return write_plot(scene, frame, output.view, file);
  const DecimalWriter decimal(std::min(scene.typical_step() * 1e-5, 0.01 / frame.scale));
  file.write(head(scene.system(), frame, output.view, decimal));
  if (frame.ground) file.write(ground_element(scene, frame, *frame.ground, decimal));
  PathWriter writer(scene, frame, decimal, file);
  add_shapes(scene, frame, writer);
  writer.finish();
  file.write("</g>\n</svg>\n");
}

}  // namespace

const Format kSvgFormat{"svg",   /*is_binary=*/false, Holds::picture, check_svg, write_svg,
                        nullptr, &Output::plot};

}  // namespace lsys
