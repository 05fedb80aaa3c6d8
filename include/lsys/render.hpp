#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "lsys/derive.hpp"
#include "lsys/system.hpp"

namespace lsys {

/// Which part of the plane a picture shows. The default is the whole figure with a margin.
struct View {
  /// In pixels, at most 1,000,000 each. With `height` 0, `width` is the longer side and the other
  /// follows the figure's shape.
  std::uint32_t width = 1024;
  std::uint32_t height = 0;
  std::optional<std::array<double, 2>> center{};  ///< In world units.
  double zoom = 1;                                ///< 1 fits the whole figure.
  std::optional<double> scale{};                  ///< Pixels per world unit; replaces `zoom`.
  /// The size on paper, which an SVG declares and a PNG records. A height of 0 is as above.
  std::optional<std::array<double, 2>> millimetres{};
};

enum class Precision { float32, float64 };

/// The arrays of an .npz. See docs/populations.md.
struct Arrays {
  bool segments = true;
  bool details = false;
  bool color = false;
  bool depth = false;
  bool normal = false;
  bool organ = false;
  bool organs = false;
  bool points = false;
  std::size_t point_count = 2048;  ///< For each plant.

  bool has_labels() const { return depth || normal || organ; }
  bool has_pictures() const { return color || has_labels(); }
  bool operator==(const Arrays&) const = default;
};

struct Output {
  std::string path{};    ///< `-` is standard output. Missing folders are created.
  std::string format{};  ///< Such as "png". Empty means the path's extension.
  Precision precision = Precision::float64;  ///< Of exported geometry.
  View view{};
  bool plot = false;       ///< An SVG for a pen plotter.
  bool instanced = false;  ///< A glTF whose repeated parts share their meshes.
  bool joined = false;     ///< An OBJ or PLY with colours and widths, whose paths share vertices.
  Arrays arrays{};
  std::uint64_t max_triangles = 0;  ///< Unless 0, a glTF is simplified until it has no more.
};

/// Writes the figure in the system's style. A regular file appears whole or not at all.
void render(const System& system, const Output& output, const Options& options = {});

struct ImageSize {
  std::uint32_t width;
  std::uint32_t height;
  std::uint32_t channels;  ///< RGB, or RGBA with no background.
};

/// The pixels of the PNG, a byte for each channel, in rows from the top. `room` returns their
/// array.
void fill_image(const System& system, const View& view,
                const std::function<std::uint8_t*(ImageSize)>& room, const Options& options = {});

struct SegmentDetails {
  /// The index of the last segment before it on the way from the root, or -1.
  std::int64_t parent;
  std::uint32_t depth;  ///< Of brackets.
  float width;          ///< In world units, as in a glTF.
  Color color;
};

/// As stream_segments, with the details of each.
template <class Line>
void stream_details(
    const System& system,
    const std::function<void(std::span<const Line>, std::span<const SegmentDetails>)>& sink,
    const Options& options = {});

/// Hands over each polygon's outline and colour, in the order that they close.
void stream_polygons(const System& system,
                     const std::function<void(std::span<const std::array<double, 3>>, Color)>& sink,
                     const Options& options = {});

}  // namespace lsys
