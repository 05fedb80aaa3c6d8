#include "grammar/shapes/cpfg_files.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

Vector3 point_from(Words& words) { return {words.number(), words.number(), words.number()}; }

Vector3 labelled_point_from(Words& words) {
  const auto after = [&](std::string_view label) {
    words.skip_past(label);
    return words.number();
  };
  return {after("X:"), after("Y:"), after("Z:")};
}

/// cpfg's x runs along L, and its z against this turtle's U.
Vector3 as_modelled(const Vector3& point) { return {-point.x, point.y, -point.z}; }

IndexedTriangles triangles_from(Words& words, double size) {
  IndexedTriangles triangles;
  while (!words.is_done()) {
    words.skip_past("triangle");
    const auto first = static_cast<std::uint32_t>(triangles.vertices.size());
    for (int corner = 0; corner < 3; ++corner) {
      SurfaceVertex vertex{as_modelled(point_from(words) * size).as<float>(),
                           as_modelled(point_from(words)).as<float>(), 0, 0};
      if (words.goes_on()) {
        vertex.u = static_cast<float>(words.number());
        vertex.v = static_cast<float>(words.number());
      }
      triangles.vertices.push_back(vertex);
    }
    triangles.corners.push_back({first, first + 1, first + 2});
  }
  return triangles;
}

}  // namespace

Words::Words(std::string_view text) {
  std::size_t line = 1;
  for (std::size_t at = text.starts_with("\uFEFF") ? 3 : 0; at < text.size();) {
    const std::size_t gap = std::min(text.find_first_of(" \t\r\n,:", at), text.size());
    const std::size_t end = text.substr(gap).starts_with(':') ? gap + 1 : gap;
    if (end > at) words_.push_back({text.substr(at, end - at), line});
    if (end == at &&
        (text[at] == '\n' || (text[at] == '\r' && !text.substr(at).starts_with("\r\n"))))
      ++line;
    at = std::max(end, at + 1);
  }
}

void Words::fail(std::string_view wanted) const {
  throw InputError(is_done() ? fmt::format("it ends where {} should follow", wanted)
                             : fmt::format("line {} has {} where {} should be", words_[next_].line,
                                           in_quotes(peek()), wanted));
}

std::string_view Words::take() {
  if (is_done()) fail("more");
  return words_[next_++].text;
}

bool Words::accept(std::string_view word) {
  const bool is_next = peek() == word;
  next_ += is_next ? 1 : 0;
  return is_next;
}

double Words::number() {
  const std::optional<double> value = parse_number(peek());
  if (!value || std::abs(*value) > 1e30) fail("a number");
  ++next_;
  return *value;
}

std::size_t Words::count(std::size_t least) {
  const std::optional<std::uint64_t> value = parse_whole_number(peek());
  if (!value || *value < least || *value > 100'000)
    fail(fmt::format("a count from {} to 100000", least));
  ++next_;
  return *value;
}

void Words::skip_past(std::string_view word) {
  for (; !accept(word); ++next_) {
    if (is_done()) fail(in_quotes(word));
  }
}

void Words::skip_extras() {
  const auto skip_line = [&] {
    for (take(); goes_on();) take();
  };
  while (peek().starts_with("background")) skip_line();
  for (std::size_t markers = accept("markers:") ? count(0) : 0; markers > 0; --markers) skip_line();
}

std::array<double, 4> cubic_weights(PatchBasis basis, double t) {
  const double s = 1 - t;
  if (basis == PatchBasis::b_spline)
    return {s * s * s / 6, (4 - 3 * t * t * (1 + s)) / 6, (4 - 3 * s * s * (1 + t)) / 6,
            t * t * t / 6};
  if (basis == PatchBasis::cardinal)
    return {-t * s * s / 2, 1 + t * t * (1.5 * t - 2.5), 1 + s * s * (1.5 * s - 2.5),
            -s * t * t / 2};
  return {s * s * s, 3 * t * s * s, 3 * s * t * t, t * t * t};
}

IndexedTriangles make_patch(const std::array<Vector3, 16>& controls, PatchBasis basis,
                            int quads_in_s, int quads_in_t) {
  return IndexedTriangles::of_grid(quads_in_s, quads_in_t, [&](double s, double t) {
    const std::array rows = cubic_weights(basis, s);
    const std::array columns = cubic_weights(basis, t);
    Vector3 point{0, 0, 0};
    for (std::size_t i = 0; i < controls.size(); ++i)
      point = point + controls.at(i) * (rows.at(i / 4) * columns.at(i % 4));
    return SurfaceVertex{
        point.as<float>(), {0, 0, 0}, static_cast<float>(s), static_cast<float>(t)};
  });
}

CpfgSurface read_cpfg_surface(std::string_view text, const Recipe& recipe) {
  const std::vector<double> given =
      recipe.values({{"size", 1, -1e30, 1e30}, {"s", 0, 1, 1e6}, {"t", 0, 1, 1e6}});
  Words words(text);
  if (words.peek() == "triangle") return {triangles_from(words, given[0]), {0, 0, 0}};
  for (int bound = 0; bound < 6; ++bound) words.number();
  double usual_quads = 5;
  if (words.accept("PRECISION") && words.accept("S:")) usual_quads = words.number();
  const auto quads = [&](double count) {
    return static_cast<int>(std::clamp(count > 0 ? count : usual_quads, 1.0, 10.0));
  };
  const auto unit = [](const Vector3& vector) { return vector * (1 / vector.length()); };
  const Vector3 contact = labelled_point_from(words);
  const Vector3 end = labelled_point_from(words);
  const Vector3 heading = unit(labelled_point_from(words));
  const Vector3 left = heading.cross(unit(labelled_point_from(words)));
  words.skip_past("SIZE:");
  const double scale = given[0] / words.number();
  const auto placed = [&](const Vector3& point) {
    return as_modelled(kernels::Axes<double>{left, heading, left.cross(heading)}.direction(
        (point - contact) * scale));
  };
  CpfgSurface surface{{}, placed(end)};
  while (!words.is_done()) {
    words.skip_past("BR:");
    words.take();
    std::array<Vector3, 16> controls{};
    for (Vector3& control : controls) control = placed(point_from(words));
    surface.triangles.append(
        make_patch(controls, PatchBasis::bezier, quads(given[1]), quads(given[2])));
  }
  return surface;
}

Contour read_cpfg_contour(std::string_view text) {
  constexpr std::size_t kChordsOfASpan = 10;
  Words words(text);
  const bool is_oldest = !words.accept("cver");
  if (!is_oldest) words.skip_past("points:");
  const std::size_t count = words.count(1);
  const std::size_t dimensions = words.count(1);
  if (!is_oldest) words.skip_past("type:");
  const bool is_closed = words.take().starts_with('c');
  if (words.accept("samples:")) words.number();
  words.skip_extras();
  std::vector<Vector3> controls;
  for (std::size_t i = 0; i < count; ++i) {
    const Vector3 point{words.number(), words.number(),
                        !is_oldest || dimensions > 2 ? 0 * words.number() : 0};
    controls.insert(controls.end(), is_oldest ? 1 : std::min<std::size_t>(words.count(1), 4),
                    point);
  }
  if (controls.size() < (is_closed ? 3 : 4)) throw InputError("it has too few points");
  std::vector<kernels::Vector2> points;
  for (std::size_t chord = 0; chord < kChordsOfASpan * (controls.size() - (is_closed ? 0 : 3));
       ++chord) {
    const std::array weights = cubic_weights(
        PatchBasis::b_spline, static_cast<double>(chord % kChordsOfASpan) / kChordsOfASpan);
    Vector3 point{0, 0, 0};
    for (std::size_t i = 0; i < 4; ++i)
      point = point + controls[(chord / kChordsOfASpan + i) % controls.size()] * weights.at(i);
    points.push_back({point.x, point.y});
  }
  const double reach = std::hypot(points[0].x, points[0].y);
  const kernels::Vector2 start = is_closed && reach > 0
                                     ? kernels::Vector2{points[0].x / reach, points[0].y / reach}
                                     : kernels::Vector2{1, 0};
  // Its x runs against this turtle's U, and its y against L.
  for (kernels::Vector2& point : points)
    point = {point.y * start.x - point.x * start.y, -point.x * start.x - point.y * start.y};
  return {std::move(points), is_closed};
}

}  // namespace lsys
