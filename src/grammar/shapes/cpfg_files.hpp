// cpfg's files of surfaces and contours. Each function throws an InputError with the cause alone.
#pragma once

#include <string_view>

#include "grammar/shapes/recipe.hpp"
#include "grammar/shapes/sweep.hpp"

namespace lsys {

/// The words of such a file, one by one.
class Words {
 public:
  explicit Words(std::string_view text);

  bool is_done() const { return next_ == words_.size(); }
  /// Empty at the end.
  std::string_view peek() const { return is_done() ? "" : words_[next_].text; }
  std::string_view take();
  /// Takes the next one if it is that.
  bool accept(std::string_view word);
  double number();
  /// A whole number from `least` to 100,000.
  std::size_t count(std::size_t least);
  /// Takes all up to and with that one.
  void skip_past(std::string_view word);
  /// Whether the next one is on the line of the last.
  bool goes_on() const { return !is_done() && words_[next_].line == words_[next_ - 1].line; }
  /// Takes the lines for an editor's background and markers.
  void skip_extras();

 private:
  struct Word {
    std::string_view text;
    std::size_t line;
  };
  [[noreturn]] void fail(std::string_view wanted) const;

  std::vector<Word> words_;
  std::size_t next_ = 0;
};

enum class PatchBasis { bezier = 1, b_spline, cardinal };

/// The weights of four control points.
std::array<double, 4> cubic_weights(PatchBasis basis, double t);

/// `controls` are by rows, and s runs across those.
IndexedTriangles make_patch(const std::array<kernels::Vector3, 16>& controls, PatchBasis basis,
                            int quads_in_s, int quads_in_t);

struct CpfgSurface {
  IndexedTriangles triangles;
  kernels::Vector3 end;  ///< Where it leaves the turtle.
};
/// Of Bézier patches, or of triangles.
CpfgSurface read_cpfg_surface(std::string_view text, const Recipe& recipe);

Contour read_cpfg_contour(std::string_view text);

}  // namespace lsys
