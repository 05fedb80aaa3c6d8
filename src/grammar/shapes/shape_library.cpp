#include "grammar/shapes/shape_library.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grammar/text.hpp"
#include "grammar/turtle_actions.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostTextures = kernels::kColourIndices - kernels::kBlendedColours;

bool uses_cpfg_shapes(const System& system) {
  return system.turtle == Turtle::cpfg &&
         std::ranges::any_of(std::array{"@G", "@Tx", "@P", "{("},
                             [&](const char* text) { return mentions(system, text); });
}

double power_of_two_from(double radius) {
  return std::exp2(std::ceil(std::log2(std::max(radius, 1e-30))));
}

}  // namespace

bool mentions(const System& system, std::string_view text) {
  const auto is_in = [&](const Production& rule) {
    return rule.successor.find(text) != std::string::npos;
  };
  return is_in({"", system.axiom}) || std::ranges::any_of(system.productions, is_in) ||
         std::ranges::any_of(system.decomposition.productions, is_in) ||
         std::ranges::any_of(system.homomorphism.productions, is_in);
}

std::shared_ptr<const ShapeLibrary> ShapeLibrary::of(const System& system) {
  if (system.surfaces.empty() && system.contours.empty() && system.textures.empty() &&
      system.pulls.empty() && !uses_cpfg_shapes(system))
    return nullptr;
  try {
    return std::make_shared<const ShapeLibrary>(system);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(system.name), error.what()));
  }
}

ShapeLibrary::ShapeLibrary(const System& system) : has_cpfg_shapes(uses_cpfg_shapes(system)) {
  for (const Asset& asset : system.textures)
    textures.push_back(
        {asset.name, load_texture(system, asset), TextureOptions(Recipe(asset.source))});
  for (const Asset& asset : system.surfaces) {
    Shape& shape =
        shapes.emplace_back(Shape{asset.name, load_surface(system, asset), nullptr, {}, 0});
    for (const auto& mesh : shape.surface->meshes) {
      shape.reach = std::max(shape.reach, power_of_two_from(mesh->radius));
      std::uint32_t texture = texture_named(asset.name);
      if (texture == 0 && mesh->texture) {
        textures.push_back({asset.name + "." + std::to_string(shape.textures.size()), mesh->texture,
                            TextureOptions(Recipe("none"))});
        texture = static_cast<std::uint32_t>(textures.size());
      }
      shape.textures.push_back(texture);
      if (texture > 0) textures[texture - 1].tiles |= mesh->tiles;
    }
  }
  for (const Asset& asset : system.contours) {
    if (std::ranges::count(shapes, asset.name, &Shape::name) > 0)
      throw InputError(in_quotes(asset.name) + " names both a surface and a contour");
    const std::shared_ptr<const Contour> contour = load_contour(system, asset);
    const std::uint32_t texture = is_digit(asset.name[0]) ? 0 : texture_named(asset.name);
    shapes.push_back(
        {asset.name, nullptr, contour, {texture}, power_of_two_from(contour->radius())});
    if (texture > 0) textures[texture - 1].tiles |= contour->is_closed;
  }
  if (textures.size() > kMostTextures)
    throw InputError(fmt::format("its surfaces have over {} textures", kMostTextures));
  texture_of_limbs = texture_named("limbs");
  for (std::size_t i = 0; i < textures.size(); ++i) {
    Texture& texture = textures[i];
    const bool is_for_tubes = texture.name == "limbs" || is_digit(texture.name[0]);
    if (i < system.textures.size() && !is_for_tubes &&
        std::ranges::count(shapes, texture.name, &Shape::name) == 0)
      throw InputError(
          fmt::format("the texture {} is for no surface or contour of that name, nor for 'limbs'",
                      in_quotes(texture.name)));
    texture.tiles |= is_for_tubes && !texture.options.spreads;
  }
  set_colours_aside(system.style);
}

void ShapeLibrary::set_colours_aside(const Style& style) {
  if (!style.blends_colors && style.colors.size() > kernels::kColours)
    return;  // It may take every index.
  tints_ = style.blends_colors    ? kernels::kBlendedColours
           : style.colors.empty() ? kernels::kColours
                                  : style.colors.size();
  repeats_tints_ = !style.blends_colors && !style.holds_last_color;
  const auto tinted = static_cast<std::size_t>(
      std::ranges::count_if(textures, [](const Texture& one) { return one.options.is_tinted; }));
  std::uint32_t next = kernels::kBlendedColours;
  for (Texture& texture : textures) {
    const std::size_t count =
        texture.options.is_tinted ? 1 + (kMostTextures - textures.size()) / tinted : 1;
    texture.colours = {next, std::min(static_cast<std::uint32_t>(count), tints_)};
    next += texture.colours.length;
  }
}

std::uint8_t ShapeLibrary::colour_of(std::uint8_t tint, std::uint32_t texture) const {
  if (texture == 0 || textures[texture - 1].colours.length == 0) return tint;
  const auto [first, count] = textures[texture - 1].colours;
  const std::uint32_t distinct = repeats_tints_ ? tint % kernels::kColours % tints_
                                                : std::min<std::uint32_t>(tint, tints_ - 1);
  return static_cast<std::uint8_t>(first + distinct * count / tints_);
}

void ShapeLibrary::add_mean_colours(std::span<Color> palette) const {
  for (const Texture& texture : textures) {
    const auto [first, count] = texture.colours;
    for (std::uint32_t i = 0; i < count; ++i) {
      const Color tint = texture.options.is_tinted ? palette[(2 * i + 1) * tints_ / (2 * count)]
                                                   : Color{255, 255, 255};
      const auto product = [&](std::uint8_t Color::*channel) {
        return static_cast<std::uint8_t>(texture.image->mean.*channel * tint.*channel / 255);
      };
      palette[first + i] = {product(&Color::red), product(&Color::green), product(&Color::blue)};
    }
  }
}

std::uint32_t ShapeLibrary::texture_named(std::string_view name) const {
  const auto found = std::ranges::find(textures, name, &Texture::name);
  return found == textures.end() ? 0 : static_cast<std::uint32_t>(found - textures.begin()) + 1;
}

kernels::Axes<double> ShapeLibrary::frame_of(std::span<const kernels::Vector3> corners,
                                             double reach) {
  corners = corners.last(4);
  const auto axis = [&](std::size_t corner) {
    return (corners[corner] - corners[0]) * (1 / (kLegs * reach));
  };
  return {axis(2) * -1, axis(3), axis(1), corners[0] + (axis(1) + axis(2) + axis(3)) * reach};
}

void ShapeLibrary::place(std::span<const kernels::Vector3> corners,
                         std::span<const OutlineTag> tags, const SurfaceSink& sink,
                         std::uint32_t texture) const {
  std::vector<Ring> rings;
  for (const OutlineTag& one : tags) {
    if (one.tag < static_cast<std::uint8_t>(Tag::first_shape) || one.corners_before < 4) continue;
    const Shape& shape = shapes[one.tag - static_cast<std::uint8_t>(Tag::first_shape)];
    const kernels::Axes<double> frame = frame_of(corners.first(one.corners_before), shape.reach);
    if (shape.contour) {
      rings.push_back(Ring::in(frame, 1, *shape.contour, one.colour, shape.textures[0]));
      // Only x is scaled by its parameter, so that a ring of no size still has a direction.
      if (rings.back().radius == 0)
        rings.back().frame.heading = rings.back().frame.left.cross(rings.back().frame.up);
      continue;
    }
    const kernels::Vector3 none{0, 0, 0};
    if (frame.heading == none || frame.left == none || frame.up == none) continue;
    for (std::size_t i = 0; i < shape.textures.size(); ++i) {
      const std::uint32_t own = shape.textures[i] != 0 ? shape.textures[i] : texture;
      const bool spreads = own > 0 && textures[own - 1].options.spreads && shape.surface->spread;
      sink({spreads ? shape.surface->spread : shape.surface->meshes[i], frame, one.colour, own,
            true});
    }
  }
  if (rings.size() > 1)
    skin_rings(rings, rings[0].texture > 0 ? textures[rings[0].texture - 1].aspect() : 1, sink);
}

}  // namespace lsys
