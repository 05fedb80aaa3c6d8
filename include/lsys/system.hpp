#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lsys/error.hpp"

namespace lsys {

/// A production matches by symbol and number of parameters, and Precedence says which match wins.
/// If that is weighted, it forms one random choice with the other weighted matches of its rank.
/// Weights are normalised.
struct Production {
  std::string predecessor{};  ///< One symbol, such as "F" or "A(x,y)".
  std::string successor{};    ///< May be empty.
  double weight = 1;
  bool weighted = true;
  std::string left{};   ///< The context before it, if any.
  std::string right{};  ///< The context after it, if any.
  /// An expression, if any. Local variables go in braces around it: "{u = t+1;} u < 9 {a = 2*u;}".
  std::string condition{};
  std::string odds{};  ///< An expression that takes the place of `weight`, if any.

  bool operator==(const Production&) const = default;
};

/// Rules that rewrite a word over and over.
struct RuleSet {
  std::vector<Production> productions{};
  std::uint32_t depth = 1;  ///< The most rounds, from 1 to 10,000.

  bool operator==(const RuleSet&) const = default;
};

enum class Precedence {
  context,  ///< A rule with a context wins over one without; otherwise the first match wins.
  order,    ///< The first match wins.
};

/// Which symbols draw. `+ - [ ]` are commands in every preset.
enum class Turtle {
  all,          ///< Every other symbol draws.
  abop,         ///< `F` and `G` draw, `f` moves, and the commands of the book apply.
  letter_case,  ///< Upper case draws, lower case moves.
  fractint,     ///< As in Fractint, whose notation the words then follow.
  houdini,      ///< As in Houdini. Weights are then absolute, and `t` is the generation.
  cpfg,         ///< As in cpfg. `%` then cuts its branch from the word.
  bourke,       ///< As on Paul Bourke's pages.
};

enum class Side { left, right };

enum class Shade {
  flat,     ///< One colour.
  path,     ///< A gradient by position in the word.
  depth,    ///< A gradient by bracket depth.
  density,  ///< A gradient by ink per pixel. PNG only.
  view,     ///< As `path`, but the gradient spans just the segments in and around the view.
};

/// How a 3D figure is lit.
enum class Lighting {
  simple,   ///< By the way that each surface faces.
  shadows,  ///< Also cast shadows, and ambient occlusion.
  none,     ///< Plain colours.
};

/// sRGB, with alpha 255 for opaque.
struct Color {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
  std::uint8_t alpha = 255;

  bool operator==(const Color&) const = default;
};

/// The colours that a shade runs through.
enum class Gradient { sunset, forest, ocean, ember, rainbow, grey };

/// Where a picture looks. A View's own centre, zoom or scale takes the place of these.
struct Viewpoint {
  /// In decimal digits, as many as it takes: x and y as the camera sees them, or a point in space.
  std::vector<std::string> center{};
  std::string at{};               ///< Or the start of this segment, as `locate` takes it.
  double zoom = 1;                ///< 1 fits the whole figure.
  std::optional<double> scale{};  ///< Pixels per world unit; replaces `zoom`.
  double rotation = 0;            ///< Of the picture about its centre, in degrees anticlockwise.
  /// A point in space, in decimal digits. What lies nearer to the camera is left out.
  std::vector<std::string> cut{};

  bool operator==(const Viewpoint&) const = default;
};

/// How a picture looks. What is left unset is chosen to suit the figure.
struct Style {
  std::optional<Color> color{};
  std::optional<Color> background{};
  std::optional<double> line_width{};  ///< In pixels.
  std::optional<Shade> shade{};
  std::vector<Color>
      colors{};  ///< For the turtle's colour indices, from 0. At most 256; they repeat.
  /// For a 3D figure: the azimuth and elevation in degrees. (0, 0) looks down -z, with y up.
  std::optional<std::array<double, 2>> camera{};
  Lighting lighting = Lighting::shadows;
  /// The field of view in degrees that a 3D figure fills, at most 150. With 0, rays are parallel.
  double perspective = 0;
  bool holds_last_color = false;  ///< Whether `colors` stay on their last, rather than repeat.
  /// In pixels: nothing is drawn narrower. Unset means 0, unless the picture would be nearly blank.
  std::optional<double> min_width{};
  /// How many samples each pixel gets in a figure with depth, widths or polygons. It is rounded up
  /// to a square, and 0 means 9.
  std::uint32_t samples = 0;
  std::optional<Gradient> gradient{};  ///< Unset, each shade has its own.
  Viewpoint viewpoint{};
  // For a 3D figure, in world units. With either, the camera has a `perspective`, by default of 50.
  std::optional<std::array<double, 3>> eye{};      ///< Unset, it lies in the direction `camera`.
  std::optional<std::array<double, 3>> look_at{};  ///< Unset, it is the middle of the figure.
  /// Its azimuth and elevation in the world, as for `camera`. Unset, it moves with the camera.
  std::optional<std::array<double, 2>> sun{};
  std::optional<Color> ground{};  ///< Of an endless plane at y = 0.
  /// Whether a fractional colour index lies between two of `colors`, of which there are then at
  /// most 64.
  bool blends_colors = false;

  bool operator==(const Style&) const = default;
};

/// What commands do without a parameter, in the turtles that have them.
struct TurtleDefaults {
  double step_scale = 0.5;
  double width_scale = 0.7;
  double angle_scale = 0.5;
  double gravity = 10;    ///< The degrees by which `T` bends a level heading.
  double width_step = 1;  ///< What cpfg's `#` adds.
  double width = 0;       ///< The first width, or 0 for the picture's line width.
  /// Whether `width`, and the widths that cpfg's commands give, are in pixels rather than steps.
  bool has_pixel_widths = false;
  std::uint32_t color = 0;  ///< The first colour index.
  std::uint32_t sides = 8;  ///< Of cpfg's generalised cylinders.
  bool twists = false;      ///< Whether those follow the turtle's rolls.

  bool operator==(const TurtleDefaults&) const = default;
};

/// A function for expressions, such as `taper(x) = 1 - x^2`. It can call those before it.
struct Function {
  std::string name{};
  std::vector<std::string> parameters{};
  std::string body{};

  bool operator==(const Function&) const = default;
};

/// A surface, a contour or a texture.
struct Asset {
  std::string name{};
  std::string source{};  ///< One of System::files, or a built-in such as "blade(length=2)".

  bool operator==(const Asset&) const = default;
};

enum class Limbs {
  capsules,  ///< Each segment has one width, and round ends.
  smooth,    ///< It tapers to the widest segment that starts at its end, and has a flat foot.
};

/// One of cpfg's tropisms.
struct Pull {
  enum class Kind {
    old,      ///< It bends the turtle after each move.
    tropism,  ///< It bends the turtle before each move, toward `angle` degrees from the direction.
    torque,   ///< It rolls the turtle before each move.
  };
  Kind kind = Kind::tropism;
  std::array<double, 3> direction{0, 1, 0};  ///< Its length is the intensity.
  double angle = 0;
  double elasticity = 0;
  double step = 0;  ///< By which commands change the elasticity.

  bool operator==(const Pull&) const = default;
};

class SourceMap;

/// An L-system, as a plain value. It is checked when it is used.
///
/// Words are UTF-8, and spaces in them mean nothing. A symbol is one character, one of `modules`,
/// or a letter with a one-character subscript (`F_l`), which the turtle treats as its letter.
struct System {
  std::string name{};
  std::string axiom{};
  std::vector<Production> productions{};
  double angle = 90;             ///< Degrees.
  std::uint32_t iterations = 0;  ///< At most 1,000,000.

  Turtle turtle = Turtle::all;
  std::optional<std::string> draw{};  ///< Replaces the preset's drawing symbols.
  std::optional<std::string> move{};  ///< Replaces the preset's moving symbols.
  Side plus = Side::left;             ///< Which way `+` turns; left is counter-clockwise.
  double heading = 90;                ///< The first direction in degrees: 0 is +x, 90 is +y.
  double step = 1;                    ///< The length of a move, in world units.
  Style style{};

  bool parametric = false;  ///< Whether parentheses in words hold parameters, or are symbols.
  std::vector<std::pair<std::string, double>> constants{};  ///< For use in expressions.
  std::string ignore{};                                     ///< The symbols that contexts skip.
  /// x, y, z and E: after each segment the heading H bends toward T = (x, y, z) by E |H x T|
  /// radians.
  std::optional<std::array<double, 4>> tropism{};

  /// Set by the readers, so that later errors can name a line and column.
  std::shared_ptr<const SourceMap> source{};
  /// Unless 0, a stochastic system is drawn from this many variants of each symbol in each
  /// generation, which gives it any depth. At most 65,536.
  std::uint32_t variants = 0;

  std::vector<std::string> modules{};     ///< Names of several letters. The longest match wins.
  std::optional<std::string> consider{};  ///< If set, contexts skip all other symbols.
  Precedence precedence = Precedence::context;
  RuleSet decomposition{};  ///< Applied after each generation.
  RuleSet homomorphism{};   ///< Applied only for the turtle.
  TurtleDefaults defaults{};
  /// From 0 up to 1: how far the figure has grown on toward the next generation.
  double fraction = 0;
  std::vector<Function> functions{};
  std::vector<Asset> surfaces{};  ///< Each name is a module that draws its surface.
  std::vector<Asset> contours{};  ///< Each name is a module that puts a ring between braces.
  std::vector<Asset> textures{};  ///< Each is named for a surface, a contour, or "limbs".
  /// The bytes of the files that those name. The readers fill them in.
  std::map<std::string, std::shared_ptr<const std::string>> files{};
  Limbs limbs = Limbs::capsules;
  std::vector<Pull> pulls{};           ///< At most 4, for the turtle `cpfg`.
  bool has_single_parameters = false;  ///< Whether parameters are rounded to floats, as in cpfg.
  std::vector<std::string> organs{};   ///< The modules that labels tell apart.
};

/// Reads a path, `-` for standard input, or a bundled system's name. An existing file wins.
/// The format is told from the text. `entry` names one of a library, in any letter case;
/// empty means the first.
System load_system(const std::string& file, const WarningSink& warn = {},
                   const std::string& entry = "");

/// As `load_system`, for a text in memory. Errors name `origin` as the file.
System parse_system(std::string_view text, const std::string& origin = "<text>",
                    const WarningSink& warn = {}, const std::string& entry = "");

/// The text of a file that reads back as the same system: in the .lsys format if that can hold it,
/// and else JSON. Throws an InputError if neither can.
std::string to_text(const System& system);

/// The names of the bundled systems, sorted.
std::vector<std::string> bundled_systems();

}  // namespace lsys
