#include "export/svg/path_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "grammar/color.hpp"

namespace lsys {
namespace {

constexpr std::string_view kEndPath = "\"/>\n";

char* append(char* output, std::string_view text) {
  return std::copy(text.begin(), text.end(), output);
}

}  // namespace

PathWriter::PathWriter(Scene& scene, const Frame& frame, const DecimalWriter& decimal,
                       OutputFile& file)
    : pieces_(scene.workers(), kLongestEntry, [this](std::string_view text) { put(text); }),
      frame_(frame),
      decimal_(decimal),
      file_(file),
      touching_(std::min(scene.typical_step() * 1e-6, 0.01 / frame.scale)),
      least_with_hairline_(scene.features().is_3d ? kSmallLeaf / frame.scale : 0),
      view_(box_in_view(frame)) {
  for (const Color color : make_palette(frame))
    colours_.push_back(colours_.empty() || frame.colour_mode != ColourMode::flat ? to_hex(color)
                                                                                 : colours_[0]);
  const bool fills = scene.features().has_polygons || scene.features().has_smooth_limbs;
  for (std::size_t shade = 0; shade < colours_.size() && fills; ++shade) {
    const auto opening = [&](std::string_view stroke) {
      return fmt::format(R"({}<polygon fill="{}" {} points=")", kEndPath, colours_[shade], stroke);
    };
    polygon_openings_.push_back(
        {opening(R"(stroke="none")"), opening(fmt::format(R"(stroke="{}" stroke-width="{:.2g}")",
                                                          colours_[shade], 0.5 / frame.scale))});
  }
}

[[gnu::noinline]] PathWriter::Opening PathWriter::opening_for(const ShadedLine& first) const {
  Opening opening{first.shade, first.width};
  char* output = append(append(opening.text.data(), kEndPath), "<path ");
  if (frame_.colour_mode != ColourMode::flat)
    output = append(append(append(output, R"(stroke=")"), colours_[first.shade]), R"(" )");
  if (first.width != -1) {
    const double width = stroke_width(frame_, first.width);
    output = append(output, R"(stroke-width=")");
    output = append(std::to_chars(output, output + DecimalWriter::kLongest, width,
                                  std::chars_format::general, 4)
                        .ptr,
                    R"(" )");
  }
  opening.size = append(output, R"(d=")") - opening.text.data();
  return opening;
}

inline char* PathWriter::command(char* output, char letter, double x, double y) const {
  *output++ = letter;
  output = decimal_.write(output, x);
  *output++ = ' ';
  return decimal_.write(output, y);
}

/// Ends the line of `before` unless `current` runs straight on, and starts that of `current`.
[[gnu::flatten]] char* PathWriter::join(char* output, const ShadedLine& before,
                                        const ShadedLine& current, bool splits,
                                        Openings& openings) const {
  const Segment<double>& from = before.line;
  const Segment<double>& to = current.line;
  const bool opens = splits || current.shade != before.shade || current.width != before.width;
  const bool jumps = opens || std::abs(to.x0 - from.x1) + std::abs(to.y0 - from.y1) > touching_;
  if (before.shade != ShadedLine::kUnseen && (jumps || !runs_straight_on(from, to))) {
    output = command(output, 'L', from.x1, from.y1);
  }
  if (current.shade == ShadedLine::kUnseen || !jumps) return output;
  if (opens) {
    const std::uint32_t hash =
        (std::bit_cast<std::uint32_t>(current.width) + current.shade) * 0x9E3779B1U;
    Opening& opening = openings[(hash >> 16) % openings.size()];
    if (opening.shade != current.shade || opening.width != current.width)
      opening = opening_for(current);
    std::ranges::copy(opening.text, output);
    output += opening.size;
  }
  return command(output, 'M', to.x0, to.y0);
}

[[gnu::flatten]] void PathWriter::add_polygon(const FilledOutline& outline,
                                              TextBuffer& text) const {
  char* output = text.room(kLongestEntry + outline.size * 2 * (DecimalWriter::kLongest + 1));
  // A hairline covers the seams between neighbours. On a piece it would show the cuts.
  Box box;
  for (const auto [x, y] : outline.corners()) box = box + Box{x, y, x, y};
  const bool has_hairline =
      !outline.is_piece && std::max(box.width(), box.height()) >= least_with_hairline_;
  output = append(output, polygon_openings_[outline.shade][has_hairline ? 1 : 0]);
  for (const auto [x, y] : outline.corners())
    output = append(decimal_.write(append(decimal_.write(output, x), ","), y), " ");
  text.keep(output);
}

void PathWriter::put(std::string_view text) {
  if (!text.empty() && !std::exchange(has_element_, true)) text.remove_prefix(kEndPath.size());
  file_.write(text);
}

void PathWriter::finish() {
  add(1, [](std::size_t /*i*/) { return SvgShape{}; });
  if (has_element_) file_.write(kEndPath);
}

}  // namespace lsys
