// SVG in world units, with connected segments joined into paths.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "engine/picture/palette.hpp"
#include "export/decimal.hpp"
#include "export/format.hpp"
#include "grammar/color.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// Keeps a path's data far below the 10 MB that libxml2 takes in one attribute.
constexpr std::uint64_t kPathSegments = 1 << 15;
constexpr std::size_t kPieceSegments = 4096;
constexpr std::size_t kPiecesAtOnce = 32;
constexpr std::size_t kLongestEntry = 4 * DecimalWriter::kLongest + 48;
constexpr std::string_view kEndPath = "\"/>\n";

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

std::string head(const System& system, const Frame& frame, const DecimalWriter& decimal) {
  const double width = frame.width / frame.scale;
  const double height = frame.height / frame.scale;
  const std::array box{decimal.text(frame.center_x - width / 2),
                       decimal.text(-frame.center_y - height / 2), decimal.text(width),
                       decimal.text(height)};
  std::string text = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="{} {} {} {}">)"
      "\n<title>{}</title>\n",
      frame.width, frame.height, box[0], box[1], box[2], box[3], escape_xml(system.name));
  if (frame.background.alpha != 0) {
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
      : workers_(job.workers()),
        decimal_(decimal),
        file_(file),
        touching_(job.system().step * 1e-6) {
    const double margin = frame.line_width / frame.scale;
    const double half_x = frame.width / frame.scale / 2 + margin;
    const double half_y = frame.height / frame.scale / 2 + margin;
    view_ = {frame.center_x - half_x, frame.center_y - half_y, frame.center_x + half_x,
             frame.center_y + half_y};
    if (frame.shade == Shade::flat) {
      openings_ = {fmt::format("{}<path d=\"", kEndPath)};
      return;
    }
    for (const Color color : make_palette(frame)) {
      openings_.push_back(fmt::format(R"({}<path stroke="{}" d=")", kEndPath, to_hex(color)));
    }
    const Counts& counts = job.counts();
    if (frame.shade == Shade::path)
      per_segment_ = 255.999 / std::max(counts.segments.get_d() - 1, 1.0);
    if (frame.shade == Shade::depth) per_depth_ = 255.999 / std::max(counts.max_depth.get_d(), 1.0);
  }

  void add(const SegmentChunk<double>& chunk) {
    const kernels::Tiling pieces{chunk.lines.size(), kPieceSegments};
    for (std::size_t first = 0; first < pieces.tiles(); first += kPiecesAtOnce) {
      const std::size_t count = std::min(kPiecesAtOnce, pieces.tiles() - first);
      if (texts_.size() < count) texts_.resize(count);
      workers_.for_each(count, [&](std::size_t i) { format(chunk, pieces[first + i], texts_[i]); });
      for (std::size_t i = 0; i < count; ++i) put({texts_[i].bytes.get(), texts_[i].size});
    }
    last_ = entry(chunk, chunk.lines.size() - 1);
    added_ += chunk.lines.size();
  }

  void finish() {
    if (has_path_) file_.write(kEndPath);
  }

 private:
  static constexpr int kUnseen = -1;

  struct Entry {
    Segment<double> line{};
    int colour = kUnseen;
  };

  struct Text {
    std::unique_ptr<char[]> bytes{new char[kPieceSegments * kLongestEntry]};  // NOLINT(*-c-arrays)
    std::size_t size = 0;
  };

  Entry entry(const SegmentChunk<double>& chunk, std::size_t i) const {
    if (!Box::around(chunk.lines[i]).meets(view_)) return {};
    const double shade = chunk.depths.empty() ? per_segment_ * static_cast<double>(added_ + i)
                                              : per_depth_ * chunk.depths[i];
    return {chunk.lines[i], static_cast<int>(shade)};
  }

  char* command(char* output, char letter, double x, double y) const {
    *output++ = letter;
    output = decimal_.write(output, x);
    *output++ = ' ';
    return decimal_.write(output, y);
  }

  void format(const SegmentChunk<double>& chunk, kernels::Interval range, Text& text) const {
    char* output = text.bytes.get();
    Entry previous = range.begin == 0 ? last_ : entry(chunk, range.begin - 1);
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const Entry current = entry(chunk, i);
      const Entry before = std::exchange(previous, current);
      if (current.colour == kUnseen) continue;
      const Segment<double>& line = current.line;
      const bool opens = current.colour != before.colour || (added_ + i) % kPathSegments == 0;
      if (opens) {
        const std::string& opening = openings_[current.colour];
        output = std::copy(opening.begin(), opening.end(), output);
      }
      if (opens ||
          std::abs(line.x0 - before.line.x1) + std::abs(line.y0 - before.line.y1) > touching_) {
        output = command(output, 'M', line.x0, line.y0);
      }
      output = command(output, 'L', line.x1, line.y1);
    }
    text.size = static_cast<std::size_t>(output - text.bytes.get());
  }

  void put(std::string_view text) {
    if (text.empty()) return;
    if (!std::exchange(has_path_, true)) text.remove_prefix(kEndPath.size());
    file_.write(text);
  }

  Workers& workers_;
  const DecimalWriter& decimal_;
  OutputFile& file_;
  double touching_;
  Box view_;
  std::vector<std::string> openings_;  // By colour. Each first ends the path before it.
  double per_segment_ = 0;
  double per_depth_ = 0;
  std::vector<Text> texts_;
  Entry last_;
  std::uint64_t added_ = 0;
  bool has_path_ = false;
};

void check_svg(Job& job, const Output& output, Demand disk) {
  if (job.system().style.shade == Shade::density) {
    throw InputError(
        "--shade density needs pixels; write a PNG, or shade the SVG by path or depth");
  }
  const View& view = output.view;
  const bool shows_all = view.zoom <= 1 && !view.scale;
  disk.bytes_per_segment = shows_all ? 16 : 0;  // From 6 on a square grid to 30 for a bush.
  job.guard_drawing(disk);
}

void write_svg(Job& job, const Output& output, OutputFile& file) {
  const Frame frame = frame_figure(job.system(), job.bounds(), output.view);
  const DecimalWriter decimal(std::min(job.system().step * 1e-5, 0.01 / frame.scale));
  file.write(head(job.system(), frame, decimal));
  PathWriter paths(job, frame, decimal, file);
  job.stream<double>(frame.shade == Shade::depth, [&](const auto& chunk) { paths.add(chunk); });
  paths.finish();
  file.write("</g>\n</svg>\n");
}

}  // namespace

const Format kSvgFormat{"svg", /*is_binary=*/false, /*draws=*/true, check_svg, write_svg};

}  // namespace lsys
