#include "graph/triangulate.hpp"

#include <GL/glu.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <memory>
#include <new>

#include "graph/clip_outline.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

/// Whether it always turns the same way about `normal`, and goes round once.
bool is_convex(const std::vector<Vector3>& outline, const Vector3& normal) {
  const double slack = 1e-9 * normal.dot(normal);
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vector3& a = outline[i];
    const Vector3& b = outline[(i + 1) % outline.size()];
    const Vector3& c = outline[(i + 2) % outline.size()];
    const double turn = (b - a).cross(c - b).dot(normal);
    if (turn < -slack || (turn <= slack && (b - a).dot(c - b) < 0)) return false;
    if ((a - outline.back()).cross(b - outline.back()).dot(normal) < -slack) return false;
    if (i + 1 < outline.size() && i > 0 &&
        (b - outline[0]).cross(a - outline[0]).dot(normal) > slack)
      return false;
  }
  return slack > 0;
}

/// Mesa's GLU has a sweep that copes with any outline. It needs no OpenGL.
class Tessellation {
 public:
  /// `size` is about the outline's, since GLU takes only moderate numbers.
  Tessellation(const std::vector<Vector3>& outline, double size, const Vector3& normal) {
    const std::unique_ptr<GLUtesselator, decltype(&gluDeleteTess)> glu(gluNewTess(), gluDeleteTess);
    if (!glu) throw std::bad_alloc();
    gluTessProperty(glu.get(), GLU_TESS_WINDING_RULE, GLU_TESS_WINDING_NONZERO);
    // For a sliver, GLU finds a plane itself.
    if (const Vector3 scaled = normal * (1 / size) * (1 / size); scaled.length() > 1e-9)
      gluTessNormal(glu.get(), scaled.x, scaled.y, scaled.z);
    const auto listen = [&](GLenum event, auto* function) {
      gluTessCallback(glu.get(), event, reinterpret_cast<_GLUfuncptr>(function));
    };
    listen(
        GLU_TESS_EDGE_FLAG, +[](GLboolean /*is_outline*/) {});  // So it makes no strips or fans.
    listen(
        GLU_TESS_VERTEX_DATA, +[](Corner* corner, Tessellation* self) {
          corner->is_used = true;
          self->corners_.push_back(corner->point);
        });
    // It joins two corners that coincide in its plane, or four where their edges cross.
    listen(
        GLU_TESS_COMBINE_DATA,
        +[](const double* at, Corner** near, float* /*shares*/, Corner** made, Tessellation* self) {
          *made = near[2] == nullptr
                      ? near[0]
                      : &self->points_.emplace_back(
                            Corner{self->origin_ + Vector3{at[0], at[1], at[2]} * self->size_});
        });
    origin_ = outline[0];
    size_ = size;
    gluTessBeginPolygon(glu.get(), this);
    gluTessBeginContour(glu.get());
    for (const Vector3& point : outline) {
      // On a grid, corners that differ only by rounding are one.
      const auto snapped = [&](double offset) {
        return std::round(offset / size * 0x1p36) * 0x1p-36;
      };
      std::array at{snapped(point.x - origin_.x), snapped(point.y - origin_.y),
                    snapped(point.z - origin_.z)};
      gluTessVertex(glu.get(), at.data(), &points_.emplace_back(Corner{point}));
    }
    gluTessEndContour(glu.get());
    gluTessEndPolygon(glu.get());
  }

  /// Three for each triangle.
  const std::vector<Vector3>& corners() const { return corners_; }
  /// Whether a triangle has the outline's corner of that number.
  bool uses(std::size_t corner) const { return points_[corner].is_used; }

 private:
  struct Corner {
    Vector3 point;
    bool is_used = false;
  };

  Vector3 origin_{};
  double size_ = 1;
  std::deque<Corner> points_;
  std::vector<Vector3> corners_;
};

/// Joins the corners from both ends inward, always across the shorter gap.
void fill_as_strip(std::span<const Vector3> corners, const TriangleTaker& add) {
  for (std::size_t left = 0, right = corners.size() - 1; left + 1 < right;) {
    const Vector3& a = corners[left];
    const Vector3& c = corners[right];
    const bool takes_left = (corners[left + 1] - c).length() <= (corners[right - 1] - a).length();
    const Vector3& b = takes_left ? corners[++left] : corners[--right];
    if ((b - a).cross(c - a).length() > 1e-9 * (b - a).length() * (c - a).length()) add(a, b, c);
  }
}

/// Seen along its normal, a part of a folded outline may enclose nothing. That part is filled
/// apart.
void fill_folds(const std::vector<Vector3>& outline, const Tessellation& flat,
                const TriangleTaker& add) {
  const std::size_t count = outline.size();
  std::size_t first = 0;
  while (first < count && !flat.uses(first)) ++first;
  if (first == count) return fill_as_strip(outline, add);
  std::vector fold{outline[first]};
  for (std::size_t step = 1; step <= count; ++step) {
    const std::size_t corner = (first + step) % count;
    fold.push_back(outline[corner]);
    if (!flat.uses(corner)) continue;
    fill_as_strip(fold, add);
    fold = {outline[corner]};
  }
}

/// The two sides of a cut across the outline's longest axis, or nothing if they are hardly shorter.
std::vector<std::vector<Vector3>> halves_of(std::span<const Vector3> outline) {
  Vector3 axis{};
  double middle = 0;
  double longest = 0;
  for (const Vector3& unit : {Vector3{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}) {
    const auto [low, high] =
        std::ranges::minmax(outline, {}, [&](const Vector3& point) { return point.dot(unit); });
    if (!((high - low).dot(unit) > longest)) continue;
    longest = (high - low).dot(unit);
    middle =
        low.dot(unit) + 0.4931 * longest;  // Off centre, where a regular figure has no corners.
    axis = unit;
  }
  std::vector halves{clipped_outline(outline, axis, middle),
                     clipped_outline(outline, axis * -1, -middle)};
  const std::size_t whole = outline.size();
  if (std::max(halves[0].size(), halves[1].size()) >= whole ||
      halves[0].size() + halves[1].size() > whole + whole / 2)
    halves.clear();
  return halves;
}

/// `normal` is the whole polygon's.
void tessellate(std::vector<Vector3> outline, double size, const Vector3& normal,
                const TriangleTaker& add) {
  constexpr std::size_t kMostAtOnce = 2048;  // Past that, GLU's time grows faster than the square.
  const bool is_folded =
      outline.size() <= kMostAtOnce && std::ranges::any_of(outline, [&](const Vector3& point) {
        return std::abs((point - outline[0]).dot(normal)) > 1e-6 * size * normal.length();
      });
  std::vector<std::vector<Vector3>> parts;
  for (parts.push_back(std::move(outline)); !parts.empty();) {
    const std::vector<Vector3> part = std::move(parts.back());
    parts.pop_back();
    if (part.size() < 3) continue;
    if (auto halves = part.size() > kMostAtOnce ? halves_of(part) : decltype(parts)();
        !halves.empty()) {
      std::ranges::move(halves, std::back_inserter(parts));
      continue;
    }
    const Tessellation flat(part, size, normal);
    const std::vector<Vector3>& corners = flat.corners();
    for (std::size_t i = 0; i + 2 < corners.size(); i += 3)
      add(corners[i], corners[i + 1], corners[i + 2]);
    if (is_folded) fill_folds(part, flat, add);
  }
}

}  // namespace

PolygonSize size_of_polygon(std::span<const Vector3> outline) {
  PolygonSize size{0, 0, {0, 0, 0}};
  double perimeter = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vector3& before = outline[i > 0 ? i - 1 : outline.size() - 1];
    const Vector3 fan = (before - outline[0]).cross(outline[i] - outline[0]);
    size.normal = size.normal + (fan.dot(size.normal) < 0 ? fan * -1 : fan);
    size.area += fan.length() / 2;
    perimeter += (outline[i] - before).length();
  }
  if (perimeter > 0) size.breadth = 4 * size.area / perimeter;
  return size;
}

std::optional<Fan> Fan::of(std::span<const Vector3> outline) {
  constexpr std::size_t kMostCorners = 16;
  if (outline.size() < 3 || outline.size() > kMostCorners) return std::nullopt;
  const Vector3 gap = outline.back() - outline[0];
  const Vector3 first_side = outline[1] - outline[0];
  if (gap.dot(gap) <= 1e-18 * first_side.dot(first_side))
    outline = outline.first(outline.size() - 1);
  if (outline.size() < 3) return std::nullopt;

  const Vector3 first_spoke = outline[0] - outline.back();
  Vector3 spoke = first_spoke;
  const Vector3 normal = spoke.cross(outline[1] - outline.back());
  const Vector3 inward = normal.cross(first_spoke);
  const double normal_square = normal.dot(normal);
  double longest_square = spoke.dot(spoke);
  double least_area = normal_square;  // Twice a triangle's, times the normal's length.
  for (std::size_t i = 1; i + 1 < outline.size(); ++i) {
    const Vector3 next = outline[i] - outline.back();
    const Vector3 area = spoke.cross(next);
    const double along = area.dot(normal);
    // It must lie in the plane, and the fan must stay short of half a turn.
    if (!(along * along > 0.9999 * area.dot(area) * normal_square && next.dot(inward) > 0))
      return std::nullopt;
    least_area = std::min(least_area, along);
    longest_square = std::max(longest_square, next.dot(next));
    spoke = next;
  }
  // No side is longer than two spokes.
  const double least_height = least_area / (2 * std::sqrt(normal_square * longest_square));
  if (!(least_height > 0 && least_height * least_height > 1e-10 * longest_square))
    return std::nullopt;
  return Fan{outline, normal, least_height};
}

void triangulate(std::vector<Vector3> outline, const TriangleTaker& add) {
  double size = 0;
  for (const Vector3& point : outline) size = std::max(size, (point - outline[0]).length());
  const auto coincide = [&](const Vector3& a, const Vector3& b) {
    return (a - b).length() <= 1e-9 * size;
  };
  outline.erase(std::unique(outline.begin(), outline.end(), coincide), outline.end());
  if (outline.size() > 1 && coincide(outline.front(), outline.back())) outline.pop_back();
  if (outline.size() < 3) return;

  Vector3 normal{0, 0, 0};
  for (std::size_t i = 2; i < outline.size(); ++i)
    normal = normal + (outline[i - 1] - outline[0]).cross(outline[i] - outline[0]);
  // Where the areas cancel, as in a bow tie, that sum is only rounding.
  const Vector3 of_plane = size_of_polygon(outline).normal;
  if (normal.length() < 1e-3 * of_plane.length()) normal = of_plane;
  // What has overflowed is left for the bounds to report.
  if (outline.size() == 3 || !std::isfinite(size + normal.length()) || is_convex(outline, normal)) {
    for (std::uint32_t i = 0; i + 2 < outline.size(); ++i) {
      const auto [a, b, c] = fan_triangle(outline.size(), i);
      add(outline[a], outline[b], outline[c]);
    }
    return;
  }
  tessellate(std::move(outline), size, normal, add);
}

}  // namespace lsys
