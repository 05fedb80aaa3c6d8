// The elements of an SVG in world units: connected segments joined into paths, with straight runs
// merged, and polygons.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "export/decimal.hpp"
#include "export/output_file.hpp"
#include "export/svg/filled_outlines.hpp"
#include "export/svg/page.hpp"
#include "picture/palette.hpp"
#include "picture/stroke_source.hpp"
#include "word/text_pieces.hpp"

namespace lsys {

inline bool runs_straight_on(const Segment<double>& a, const Segment<double>& b) {
  const double along = (a.x1 - a.x0) * (b.x1 - b.x0) + (a.y1 - a.y0) * (b.y1 - b.y0);
  const double across = (a.x1 - a.x0) * (b.y1 - b.y0) - (a.y1 - a.y0) * (b.x1 - b.x0);
  return std::abs(across) < 1e-8 * along;
}

/// The entry of the palette for a shade.
inline int entry_for(double shade) { return static_cast<int>(shade * 255.49 + 0.25); }

struct ShadedLine {
  static constexpr int kUnseen = -1;

  Segment<double> line{};
  int shade = kUnseen;
  float width = -1;  ///< See kernels::width_after.
};

/// In world units, for a ShadedLine's `width`.
inline double stroke_width(const Frame& frame, float width) {
  return std::max(width < 0 ? -width * frame.line_width / frame.scale : width * frame.width_unit,
                  frame.min_width / frame.scale);
}

/// A line, unless it has an outline.
struct SvgShape {
  ShadedLine line{};
  const FilledOutline* outline = nullptr;
};

/// Formats shapes on several threads. That works because the text of a shape depends only on it and
/// the one before: each element starts by ending the previous one.
class PathWriter {
 public:
  PathWriter(Scene& scene, const Frame& frame, const DecimalWriter& decimal, OutputFile& file);

  /// `shape_at(i)` gives an SvgShape, and is called from several threads.
  template <class ShapeAt>
  void add(std::size_t count, const ShapeAt& shape_at) {
    if (count == 0) return;
    pieces_.add_uneven(count, [&](kernels::Interval range, TextBuffer& text) {
      ShadedLine before = range.begin == 0 ? last_ : if_seen(shape_at(range.begin - 1).line);
      Openings openings;
      for (std::size_t i = range.begin; i < range.end; ++i) {
        const SvgShape shape = shape_at(i);
        const ShadedLine current = if_seen(shape.line);
        text.keep(join(text.room(kLongestEntry), before, current,
                       (added_ + i) % kMostPathPoints == 0, openings));
        if (shape.outline != nullptr) add_polygon(*shape.outline, text);
        before = current;
      }
    });
    last_ = if_seen(shape_at(count - 1).line);
    added_ += count;
  }

  void finish();

 private:
  static constexpr std::size_t kLongestEntry = 4 * DecimalWriter::kLongest + 160;
  static constexpr double kSmallLeaf = 6;  // In pixels. A hairline would swell a crown of these.

  /// The start of a path's element, up to its points.
  struct Opening {
    int shade = ShadedLine::kUnseen;
    float width = 0;
    std::size_t size = 0;
    std::array<char, 96> text{};
  };
  /// A cache of the latest openings, by hash. When shapes go back to front, nearly every segment
  /// opens a path.
  using Openings = std::array<Opening, 64>;

  ShadedLine if_seen(const ShadedLine& one) const {
    const double reach = std::max(one.width, 0.0F) * frame_.width_unit;
    return Box::around(one.line).padded(reach).meets(view_) ? one : ShadedLine{};
  }

  Opening opening_for(const ShadedLine& first) const;
  char* command(char* output, char letter, double x, double y) const;
  char* join(char* output, const ShadedLine& before, const ShadedLine& current, bool splits,
             Openings& openings) const;
  void add_polygon(const FilledOutline& outline, TextBuffer& text) const;
  void put(std::string_view text);

  TextPieces pieces_;
  const Frame& frame_;
  const DecimalWriter& decimal_;
  ElementWriter file_;
  double touching_;
  double least_with_hairline_;
  Box view_;
  std::vector<std::string> colours_;
  std::vector<std::array<std::string, 2>>
      polygon_openings_;  // By shade: bare, and with a hairline.
  ShadedLine last_;
  std::uint64_t added_ = 0;
  bool has_element_ = false;
};

}  // namespace lsys
