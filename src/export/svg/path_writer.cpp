#include "export/svg/path_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "geometry/clip_outline.hpp"
#include "grammar/color.hpp"
#include "graph/triangulate.hpp"

namespace lsys {
namespace {

constexpr std::size_t kLongestEntry = 4 * DecimalWriter::kLongest + 80;
constexpr std::size_t kWorthAWrite = 1 << 16;
constexpr std::string_view kEndPath = "\"/>\n";

char* append(char* output, std::string_view text) {
  return std::copy(text.begin(), text.end(), output);
}

}  // namespace

PathWriter::PathWriter(Job& job, const Frame& frame, const DecimalWriter& decimal, OutputFile& file)
    : pieces_(job.workers(), kLongestEntry,
              [this](std::string_view text) {
                // Each path starts by ending the one before.
                if (!text.empty() && !std::exchange(has_path_, true))
                  text.remove_prefix(kEndPath.size());
                put(text);
              }),
      frame_(frame),
      decimal_(decimal),
      file_(file),
      touching_(std::min(job.typical_step() * 1e-6, 0.01 / frame.scale)) {
  const double half_x = frame.half_reach(frame.line_width).x / frame.scale;
  const double half_y = frame.half_reach(frame.line_width).y / frame.scale;
  view_ = {frame.center_x - half_x, frame.center_y - half_y, frame.center_x + half_x,
           frame.center_y + half_y};
  for (const Color color : make_palette(frame))
    colours_.push_back(colours_.empty() || frame.colour_mode != ColourMode::flat ? to_hex(color)
                                                                                 : colours_[0]);
}

char* PathWriter::open_path(char* output, const ShadedLine& first) const {
  output = append(append(output, kEndPath), "<path ");
  if (frame_.colour_mode != ColourMode::flat)
    output = append(append(append(output, R"(stroke=")"), colours_[first.shade]), R"(" )");
  if (first.width != -1) {
    const double width = std::max(first.width < 0 ? -first.width * frame_.line_width / frame_.scale
                                                  : first.width * frame_.width_unit,
                                  frame_.min_width / frame_.scale);
    output = append(output, R"(stroke-width=")");
    output = append(std::to_chars(output, output + DecimalWriter::kLongest, width,
                                  std::chars_format::general, 4)
                        .ptr,
                    R"(" )");
  }
  return append(output, R"(d=")");
}

inline char* PathWriter::command(char* output, char letter, double x, double y) const {
  *output++ = letter;
  output = decimal_.write(output, x);
  *output++ = ' ';
  return decimal_.write(output, y);
}

/// Ends the line of `before` unless `current` runs straight on, and starts that of `current`.
char* PathWriter::join(char* output, const ShadedLine& before, const ShadedLine& current,
                       bool splits) const {
  const Segment<double>& from = before.line;
  const Segment<double>& to = current.line;
  const bool opens = splits || current.shade != before.shade || current.width != before.width;
  const bool jumps = opens || std::abs(to.x0 - from.x1) + std::abs(to.y0 - from.y1) > touching_;
  if (before.shade != ShadedLine::kUnseen && (jumps || !runs_straight_on(from, to))) {
    output = command(output, 'L', from.x1, from.y1);
  }
  if (current.shade == ShadedLine::kUnseen || !jumps) return output;
  if (opens) output = open_path(output, current);
  return command(output, 'M', to.x0, to.y0);
}

void PathWriter::end_path() {
  if (!std::exchange(has_path_, false)) return;
  std::array<char, kLongestEntry> text{};
  put({text.data(), append(join(text.data(), std::exchange(last_, {}), {}, true), kEndPath)});
}

/// Its two halves overlap by a pixel on each side, so no seam shows. Triangles take quadratic time,
/// and are left for an outline that halving hardly shortens.
void PathWriter::add_in_pieces(const Polygon& polygon, const Box& box) {
  const kernels::Vector3 across =
      box.width() > box.height() ? kernels::Vector3{1, 0, 0} : kernels::Vector3{0, 1, 0};
  const double middle = across.dot({box.center_x(), box.center_y(), 0});
  const double pixel = 1 / frame_.scale;
  const std::array halves{clipped_outline(polygon.corners, across, middle + pixel),
                          clipped_outline(polygon.corners, across * -1, pixel - middle)};
  const std::size_t whole = polygon.corners.size();
  if (std::max(halves[0].size(), halves[1].size()) < whole &&
      halves[0].size() + halves[1].size() < whole + whole / 4) {
    for (const auto& half : halves) add_polygon({half, polygon.colour}, /*is_piece=*/true);
    return;
  }
  triangulate({polygon.corners.begin(), polygon.corners.end()}, [&](auto a, auto b, auto c) {
    add_polygon({std::array{a, b, c}, polygon.colour});
  });
}

void PathWriter::add_polygon(const Polygon& polygon, bool is_piece) {
  Box box;
  for (const auto& [x, y, z] : polygon.corners) box = box + Box{x, y, x, y};
  if (polygon.corners.size() < 3 || !box.meets(view_)) return;
  if (polygon.corners.size() > 4 * kMostPathPoints) return add_in_pieces(polygon, box);
  end_path();
  const std::size_t shade = polygon_shade(frame_, polygon.colour);
  std::string& opening = polygon_openings_[shade];
  // The hairline covers the seams between neighbours. On a piece it would show the cuts.
  if (opening.empty())
    opening = fmt::format(R"(<polygon fill="{0}" stroke="{0}" stroke-width="{1:.2g}" points=")",
                          colours_[shade], 0.5 / frame_.scale);
  if (is_piece) {
    put(fmt::format(R"(<polygon fill="{}" stroke="none" points=")", colours_[shade]));
  } else {
    put(opening);
  }
  std::array<char, kLongestEntry> text{};
  for (const auto& [x, y, z] : polygon.corners) {
    char* const end = decimal_.write(append(decimal_.write(text.data(), x), ","), y);
    put({text.data(), append(end, " ")});
  }
  put(kEndPath);
}

void PathWriter::put(std::string_view text) {
  if (pending_.size() + text.size() < kWorthAWrite) {
    pending_ += text;
    return;
  }
  file_.write(pending_);
  pending_.clear();
  file_.write(text);
}

void PathWriter::finish() {
  end_path();
  file_.write(pending_);
}

}  // namespace lsys
