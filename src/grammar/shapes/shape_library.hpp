// A system's surfaces, contours and textures, by number.
//
// To the turtle a surface is a polygon: four corners that span its frame, and a tag that names it.
// So whatever can carry a polygon, from a stream to an excerpt, carries a surface too. A ring is
// the same without braces of its own.
#pragma once

#include <optional>
#include <span>

#include "grammar/shapes/assets.hpp"
#include "kernels/base/token.hpp"

namespace lsys {

/// The tags below `first_shape` are cpfg's: see geometry/cpfg_shapes.hpp.
enum class Tag : std::uint8_t {
  branch = 1,
  // The two halves of a number for the next tag.
  above_zero,
  below_zero,
  contour,
  sides,
  texture,
  tangents,
  radius_tangents,
  patch_basis,
  patch_drawn,
  curve_start,
  curve_end,
  // Those from here on have a frame.
  cylinder_start,
  cylinder_point,
  cylinder_end,
  curve_point,
  patch_point,
  first_shape = 32,
};

/// A tag within the outline of a polygon.
struct OutlineTag {
  std::uint8_t tag;
  kernels::ColourChange colour;
  std::uint32_t corners_before;
};

class ShapeLibrary {
 public:
  struct Texture {
    std::string name;
    std::shared_ptr<const TextureImage> image;
    TextureOptions options;
    bool tiles = false;
    /// The colour indices of its mean, under tints that are evenly spread. There may be none.
    kernels::Piece colours{};

    /// How long it is on a limb, as a multiple of the limb's girth.
    double aspect() const {
      return options.ratio * image->levels[0].height / image->levels[0].width;
    }
  };
  /// A surface, or else a contour.
  struct Shape {
    std::string name;
    std::shared_ptr<const SurfaceModel> surface;
    std::shared_ptr<const Contour> contour;
    std::vector<std::uint32_t> textures;  ///< By mesh, or one for the contour.
    double reach;                         ///< A power of two that is at least its radius.
  };

  /// The corners lie at -reach on each axis, and then this many reaches on along U, L and H. That
  /// encloses the shape, for those who bound a polygon by its corners.
  static constexpr double kLegs = 5;

  /// Null for a system that has no use for one. Throws an InputError for a faulty asset.
  static std::shared_ptr<const ShapeLibrary> of(const System& system);
  explicit ShapeLibrary(const System& system);

  /// The frame of a surface, from the last four of those corners.
  static kernels::Axes<double> frame_of(std::span<const kernels::Vector3> corners, double reach);

  /// Hands over what an outline with tags stands for. `texture` goes on a surface that has none.
  void place(std::span<const kernels::Vector3> corners, std::span<const OutlineTag> tags,
             const SurfaceSink& sink, std::uint32_t texture = 0) const;

  /// From 1, or 0 if there is none.
  std::uint32_t texture_named(std::string_view name) const;
  /// For outputs without textures: the colour index that shows one best, under that tint.
  std::uint8_t colour_of(std::uint8_t tint, std::uint32_t texture) const;
  /// Gives those indices their colours, from the turtle's.
  void add_mean_colours(std::span<Color> palette) const;

  std::vector<Shape> shapes;  ///< From Tag::first_shape on.
  std::vector<Texture> textures;
  std::uint32_t texture_of_limbs = 0;
  bool has_cpfg_shapes;  ///< Whether it uses commands of cpfg that have a state of their own.

 private:
  void set_colours_aside(const Style& style);

  std::uint32_t tints_ = 1;  // How many of the turtle's colours differ.
  bool repeats_tints_ = false;
};

/// Whether any word that the system's rules make may hold that text.
bool mentions(const System& system, std::string_view text);

}  // namespace lsys
