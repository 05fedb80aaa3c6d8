// SVG in world units, with connected segments joined into paths, and straight runs merged.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "export/decimal.hpp"
#include "export/format.hpp"
#include "export/text_pieces.hpp"
#include "grammar/color.hpp"
#include "grammar/text.hpp"
#include "picture/crop.hpp"
#include "picture/palette.hpp"
#include "picture/scene.hpp"

namespace lsys {
namespace {

// Keeps a path's data far below the 10 MB that libxml2 takes in one attribute.
constexpr std::uint64_t kPathSegments = 1 << 15;
constexpr double kLogViewableSegments = 6.3;
constexpr std::size_t kLongestEntry = 4 * DecimalWriter::kLongest + 80;
constexpr std::string_view kEndPath = "\"/>\n";

char* append(char* output, std::string_view text) {
  return std::copy(text.begin(), text.end(), output);
}

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char byte : printable(text)) {
    if (byte == '&' || byte == '<' || byte == '>') {
      escaped += byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&gt;";
    } else {
      escaped += byte;
    }
  }
  return escaped;
}

std::string head(const System& system, const Frame& frame, const View& view,
                 const DecimalWriter& decimal) {
  const double width = frame.width / frame.scale;
  const auto paper = view.millimetres;
  const double height = paper ? width * (*paper)[1] / (*paper)[0] : frame.height / frame.scale;
  const auto side = [&](std::uint32_t pixels, std::size_t axis) {
    return paper ? fmt::format("{:.10g}mm", (*paper)[axis]) : std::to_string(pixels);
  };
  const std::array box{decimal.text(frame.center_x - width / 2),
                       decimal.text(-frame.center_y - height / 2), decimal.text(width),
                       decimal.text(height)};
  std::string text = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="{} {} {} {}">)"
      "\n<title>{}</title>\n",
      side(frame.width, 0), side(frame.height, 1), box[0], box[1], box[2], box[3],
      escape_xml(system.name));
  // A pen plotter would trace the background's outline.
  if (frame.background.alpha != 0 && (!paper || system.style.background)) {
    text += fmt::format("<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"{}\"/>\n",
                        box[0], box[1], box[2], box[3], to_hex(frame.background));
  }
  return text +
         fmt::format(R"x(<g transform="scale(1 -1)" fill="none" stroke="{}" )x"
                     R"(stroke-width="{:.4g}" stroke-linecap="round" stroke-linejoin="round">)"
                     "\n",
                     to_hex(frame.color), frame.line_width / frame.scale);
}

/// The text of a segment depends only on it and the one before, so pieces format side by side.
class PathWriter {
 public:
  PathWriter(Job& job, const Frame& frame, const DecimalWriter& decimal, OutputFile& file)
      : pieces_(job.workers(), kLongestEntry, [this](std::string_view text) { put(text); }),
        decimal_(decimal),
        file_(file),
        touching_(typical_step(job) * 1e-6),
        rule_(spread_shade_rule(job, frame)),
        is_by_path_(frame.colour_mode == ColourMode::path),
        pen_(frame.line_width / frame.scale),
        step_(frame.width_unit) {
    const double margin = frame.line_width / frame.scale;
    const double half_x = frame.width / frame.scale / 2 + margin;
    const double half_y = frame.height / frame.scale / 2 + margin;
    view_ = {frame.center_x - half_x, frame.center_y - half_y, frame.center_x + half_x,
             frame.center_y + half_y};
    for (const Color color : make_palette(frame)) {
      strokes_.push_back(frame.colour_mode == ColourMode::flat
                             ? ""
                             : fmt::format(R"(stroke="{}" )", to_hex(color)));
    }
  }

  void add(const SegmentChunk<Segment<double>>& chunk) {
    add(chunk.lines.size(), [&](std::size_t i) {
      const auto attributes =
          chunk.attributes.empty() ? kernels::Attributes{} : chunk.attributes[i];
      return entry(chunk.lines[i], attributes, rule_.of(added_ + i, attributes));
    });
  }

  void add(std::span<const PlacedSegment> chunk) {
    add(chunk.size(), [&](std::size_t i) {
      const auto& [line, attributes, place] = chunk[i];
      return entry(line, attributes, is_by_path_ ? place : rule_.of(0, attributes));
    });
  }

  void finish() {
    pieces_.add(1, [&](kernels::Interval /*range*/, char* output) {
      return join(output, last_, {}, true);
    });
    if (has_path_) file_.write(kEndPath);
  }

 private:
  static constexpr int kUnseen = -1;

  struct Entry {
    Segment<double> line{};
    int colour = kUnseen;
    float width = -1;
  };

  Entry entry(const Segment<double>& line, const kernels::Attributes& attributes,
              double shade) const {
    if (!Box::around(line).padded(std::max(attributes.width, 0.0F) * step_).meets(view_)) return {};
    return {line, static_cast<int>(shade * 255.49 + 0.25), attributes.width};
  }

  template <class EntryAt>
  void add(std::size_t count, const EntryAt& entry_at) {
    pieces_.add(count, [&](kernels::Interval range, char* output) {
      Entry before = range.begin == 0 ? last_ : entry_at(range.begin - 1);
      for (std::size_t i = range.begin; i < range.end; ++i) {
        const Entry current = entry_at(i);
        output = join(output, before, current, (added_ + i) % kPathSegments == 0);
        before = current;
      }
      return output;
    });
    last_ = entry_at(count - 1);
    added_ += count;
  }

  char* open_path(char* output, const Entry& entry) const {
    output = append(append(append(output, kEndPath), "<path "), strokes_[entry.colour]);
    if (entry.width != -1) {
      const double width = entry.width < 0 ? -entry.width * pen_ : entry.width * step_;
      output = append(output, fmt::format(R"(stroke-width="{:.4g}" )", width));
    }
    return append(output, R"(d=")");
  }

  char* command(char* output, char letter, double x, double y) const {
    *output++ = letter;
    output = decimal_.write(output, x);
    *output++ = ' ';
    return decimal_.write(output, y);
  }

  static bool runs_straight_on(const Segment<double>& a, const Segment<double>& b) {
    const double along = (a.x1 - a.x0) * (b.x1 - b.x0) + (a.y1 - a.y0) * (b.y1 - b.y0);
    const double across = (a.x1 - a.x0) * (b.y1 - b.y0) - (a.y1 - a.y0) * (b.x1 - b.x0);
    return std::abs(across) < 1e-8 * along;
  }

  /// Ends the line of `before` unless `current` runs straight on, and starts that of `current`.
  char* join(char* output, const Entry& before, const Entry& current, bool splits) const {
    const Segment<double>& from = before.line;
    const Segment<double>& to = current.line;
    const bool opens = splits || current.colour != before.colour || current.width != before.width;
    const bool jumps = opens || std::abs(to.x0 - from.x1) + std::abs(to.y0 - from.y1) > touching_;
    if (before.colour != kUnseen && (jumps || !runs_straight_on(from, to))) {
      output = command(output, 'L', from.x1, from.y1);
    }
    if (current.colour == kUnseen || !jumps) return output;
    if (opens) output = open_path(output, current);
    return command(output, 'M', to.x0, to.y0);
  }

  void put(std::string_view text) {
    if (text.empty()) return;
    if (!std::exchange(has_path_, true)) text.remove_prefix(kEndPath.size());
    file_.write(text);
  }

  TextPieces pieces_;
  const DecimalWriter& decimal_;
  OutputFile& file_;
  double touching_;
  kernels::ShadeRule rule_;
  bool is_by_path_;
  double pen_;
  double step_;
  Box view_;
  std::vector<std::string> strokes_;  // An attribute for each colour.
  Entry last_;
  std::uint64_t added_ = 0;
  bool has_path_ = false;
};

/// They go under all the lines, in the order of the word: a stream cannot be sorted by depth.
void write_polygons(Job& job, const Frame& frame, const DecimalWriter& decimal, OutputFile& file) {
  const Palette palette = make_palette(frame);
  job.figure().stream_triangles(true, [&](std::span<const kernels::Triangle> triangles) {
    std::string text;
    for (const auto& [a, b, c, colour] : triangles) {
      // The hairline covers the seams between a polygon's triangles.
      text += fmt::format(R"(<polygon fill="{0}" stroke="{0}" stroke-width="{1:.2g}" points=")",
                          to_hex(palette[polygon_shade(frame, colour)]), 0.5 / frame.scale);
      for (const auto& corner : {a, b, c})
        text += decimal.text(corner.x) + ',' + decimal.text(corner.y) + ' ';
      text += kEndPath;
    }
    file.write(text);
  });
}

void warn_if_large(const Job& job, double log_segments) {
  if (log_segments <= kLogViewableSegments) return;
  job.warn(
      fmt::format("an SVG of about {} segments is too large for most viewers; a PNG of the same "
                  "figure is small and quick",
                  approximately(log_segments)));
}

void check_svg(Job& job, const Output& output, Demand disk) {
  refuse_density(job);
  if (const std::optional<Crop> crop = Crop::of(job, output.view)) {
    job.guard().check_crop(crop->log_segments());
    return warn_if_large(job, crop->log_segments());
  }
  const bool shows_all = !may_crop(output.view);
  disk.bytes_per_segment = shows_all ? 16 : 0;  // From 6 on a square grid to 30 for a bush.
  job.guard().check_drawing(disk);
  if (shows_all) warn_if_large(job, job.estimate().segments);
}

void write_svg(Job& job, const Output& output, OutputFile& file) {
  const Frame frame = frame_figure(job.system(), job.figure().outline(), output.view);
  const DecimalWriter decimal(std::min(typical_step(job) * 1e-5, 0.01 / frame.scale));
  file.write(head(job.system(), frame, output.view, decimal));
  write_polygons(job, frame, decimal, file);
  PathWriter paths(job, frame, decimal, file);
  const auto add = [&](const auto& chunk) { paths.add(chunk); };
  if (std::optional<Crop> crop = Crop::of(job, output.view)) {
    crop->stream(add);
  } else {
    job.figure().stream<Segment<double>>(
        {.with_attributes = frame.colour_mode != ColourMode::flat || job.features().has_widths,
         .overlapped = true},
        add, {.seen_by_camera = true});
  }
  paths.finish();
  file.write("</g>\n</svg>\n");
}

}  // namespace

const Format kSvgFormat{"svg", /*is_binary=*/false, /*draws=*/true, check_svg, write_svg};

}  // namespace lsys
