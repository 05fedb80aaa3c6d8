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
#include "picture/palette.hpp"
#include "picture/scene.hpp"
#include "word/text_pieces.hpp"

namespace lsys {

/// Keeps an element's points far below the 10 MB that libxml2 takes in one attribute.
inline constexpr std::uint64_t kMostPathPoints = 1 << 15;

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

/// The text of a segment depends only on it and the one before, so pieces format side by side.
class PathWriter {
 public:
  PathWriter(Job& job, const Frame& frame, const DecimalWriter& decimal, OutputFile& file);

  /// `line_at(i)` gives a ShadedLine, and is called from several threads.
  template <class LineAt>
  void add_lines(std::size_t count, const LineAt& line_at) {
    if (count == 0) return;
    const auto seen = [&](std::size_t i) {
      const ShadedLine one = line_at(i);
      const double reach = std::max(one.width, 0.0F) * frame_.width_unit;
      return Box::around(one.line).padded(reach).meets(view_) ? one : ShadedLine{};
    };
    pieces_.add(count, [&](kernels::Interval range, char* output) {
      ShadedLine before = range.begin == 0 ? last_ : seen(range.begin - 1);
      for (std::size_t i = range.begin; i < range.end; ++i) {
        const ShadedLine current = seen(i);
        output = join(output, before, current, (added_ + i) % kMostPathPoints == 0);
        before = current;
      }
      return output;
    });
    last_ = seen(count - 1);
    added_ += count;
  }

  void add_polygon(const Polygon& polygon, bool is_piece = false);
  void finish();

 private:
  void add_in_pieces(const Polygon& polygon, const Box& box);
  char* open_path(char* output, const ShadedLine& first) const;
  char* command(char* output, char letter, double x, double y) const;
  char* join(char* output, const ShadedLine& before, const ShadedLine& current, bool splits) const;
  void end_path();
  void put(std::string_view text);

  TextPieces pieces_;
  const Frame& frame_;
  const DecimalWriter& decimal_;
  OutputFile& file_;
  double touching_;
  Box view_;
  std::vector<std::string> colours_;
  std::array<std::string, std::tuple_size_v<Palette>> polygon_openings_;
  std::string pending_;
  ShadedLine last_;
  std::uint64_t added_ = 0;
  bool has_path_ = false;
};

}  // namespace lsys
