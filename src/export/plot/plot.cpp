#include "export/plot/plot.hpp"

#include <fmt/format.h>

#include <cmath>

#include "export/plot/overlaps.hpp"
#include "export/plot/routes.hpp"
#include "export/plot/sheet.hpp"
#include "export/plot/tour.hpp"
#include "export/svg/page.hpp"
#include "export/svg/path_writer.hpp"
#include "grammar/color.hpp"

namespace lsys {
namespace {

/// A path for each stretch between two lifts, without the points within straight runs.
void write_tour(std::span<const Waypoint> tour, const DecimalWriter& decimal, ElementWriter& file) {
  std::string text;
  Waypoint corner{};
  std::size_t corners = 0;  // Of the open path.
  const auto add = [&](std::string_view command, const Waypoint& point) {
    text.append(command).append(decimal.text(point.x)).append(" ").append(decimal.text(point.y));
    corner = point;
    ++corners;
  };
  for (std::size_t i = 0; i < tour.size(); ++i) {
    const Waypoint& here = tour[i];
    const bool ends = i + 1 == tour.size() || tour[i + 1].is_after_lift;
    if (ends || (!here.is_after_lift &&
                 !runs_straight_on({corner.x, corner.y, here.x, here.y},
                                   {here.x, here.y, tour[i + 1].x, tour[i + 1].y}))) {
      if (here.is_after_lift) add(R"(<path d="M)", here);  // A dot.
      add("L", here);
    } else if (!here.is_after_lift) {
      continue;
    }
    if (ends || corners > kMostPathPoints) {
      text += "\"/>\n";
      corners = 0;
      if (text.size() > 1 << 18) file.write(std::exchange(text, {}));
    }
    if (!ends && corners == 0) add(R"(<path d="M)", here);
  }
  file.write(text);
}

}  // namespace

void write_plot(Scene& scene, const Frame& frame, const View& view, OutputFile& file) {
  Sheet sheet = lay_out_sheet(scene, frame, view);
  sheet.lines = without_overlaps(sheet.lines, sheet.tolerance);

  const DecimalWriter decimal(sheet.tolerance / 4);
  file.write(open_svg(scene.system(), frame, view,
                      fmt::format(R"(viewBox="0 0 {:.10g} {:.10g}" )"
                                  R"(xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape")",
                                  sheet.width, sheet.height)));
  ElementWriter elements(file);
  std::span<PenLine> rest = sheet.lines;
  for (std::uint32_t pen = 0, layer = 0; pen < sheet.pens.size(); ++pen) {
    const auto others = std::partition(rest.begin(), rest.end(),
                                       [&](const PenLine& line) { return line.pen == pen; });
    scene.poll();
    if (others == rest.begin()) continue;
    const Routes routes = join_into_routes({rest.begin(), others}, 2 * sheet.tolerance);
    rest = {others, rest.end()};
    file.write(fmt::format(
        R"(<g id="layer{0}" inkscape:groupmode="layer" inkscape:label="{0} {1}" fill="none" )"
        R"(stroke="{1}" stroke-width="{2:.4g}" stroke-linecap="round" stroke-linejoin="round">)"
        "\n",
        ++layer, to_hex(sheet.pens[pen]), sheet.pen_width));
    write_tour(plan_tour(routes, {0, 0}), decimal,
               elements);  // A plotter goes home for each new pen.
    file.write("</g>\n");
  }
  file.write("</svg>\n");
}

}  // namespace lsys
