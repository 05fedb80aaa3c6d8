#include "grammar/shapes/assets.hpp"

#include <fmt/format.h>

#include <cmath>
#include <list>
#include <mutex>

#include "grammar/color.hpp"
#include "grammar/shapes/blade.hpp"
#include "grammar/shapes/cpfg_files.hpp"
#include "grammar/shapes/mesh_files.hpp"
#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

using FileBytes = std::shared_ptr<const std::string>;

/// `make(recipe, bytes)` gets null for a built-in.
template <class Made, class Make>
std::shared_ptr<const Made> remembered(const System& system, const Asset& asset, const Make& make) {
  constexpr std::size_t kMostRemembered = 128;
  struct Entry {
    std::string source;
    std::weak_ptr<const std::string> file;
    bool is_of_file;
    std::shared_ptr<const Made> made;
  };
  static std::mutex mutex;
  static std::list<Entry> latest;

  const Recipe recipe(asset.source);
  const auto file = system.files.find(recipe.head);
  if (recipe.is_file() && (file == system.files.end() || !file->second))
    throw InputError("the system has no file " + in_quotes(recipe.head));
  const FileBytes bytes = recipe.is_file() ? file->second : nullptr;
  const std::lock_guard lock(mutex);
  latest.remove_if([](const Entry& one) { return one.is_of_file && one.file.expired(); });
  const auto known = std::ranges::find_if(latest, [&](const Entry& one) {
    return one.source == asset.source && one.file.lock() == bytes;
  });
  if (known != latest.end()) {
    latest.splice(latest.begin(), latest, known);
    return known->made;
  }
  try {
    latest.push_front(
        {asset.source, bytes, recipe.is_file(), std::make_shared<const Made>(make(recipe, bytes))});
  } catch (const InputError& error) {
    if (!recipe.is_file()) throw;
    throw InputError(fmt::format("cannot use {}: {}", in_quotes(recipe.head), error.what()));
  }
  if (latest.size() > kMostRemembered) latest.pop_back();
  return latest.front().made;
}

std::shared_ptr<const SurfaceMesh> finished(MeshOfFile given) {
  IndexedTriangles& triangles = given.triangles;
  for (const SurfaceVertex& vertex : triangles.vertices) {
    if (!(vertex.position.as<double>().length() < 1e15 &&
          std::abs(vertex.u) + std::abs(vertex.v) < 1e6F))
      throw InputError("one of its numbers is too large, or no number");
  }
  if (!given.has_uvs) triangles.map_by_bounds();
  triangles.smooth_normals();
  triangles.compact();
  const bool is_solid = triangles.is_closed();
  const auto mesh = std::make_shared<SurfaceMesh>(std::move(triangles), is_solid, true);
  mesh->texture = given.texture;
  return mesh;
}

SurfaceModel make_surface(const Recipe& recipe, const FileBytes& bytes) {
  SurfaceModel model;
  std::vector<MeshOfFile> meshes;
  const std::string kind = recipe.extension();
  if (recipe.head == "blade") {
    meshes = {{make_blade(recipe), true}};
  } else if (kind == "obj" || kind == "glb") {
    recipe.values({});
    meshes = kind == "obj" ? read_obj(*bytes) : read_glb(*bytes);
  } else if (kind == "s" || (bytes && !recipe.options.empty())) {
    CpfgSurface surface = read_cpfg_surface(*bytes, recipe);
    meshes = {{surface.triangles, true}};
    surface.triangles.map_by_bounds();
    for (SurfaceVertex& vertex : surface.triangles.vertices) vertex.u = 1 - vertex.u;
    model.spread = finished({std::move(surface.triangles), true});
    model.end = surface.end;
  } else {
    throw InputError("a surface is an .obj, a .glb, or blade(...)");
  }
  for (MeshOfFile& mesh : meshes) {
    if (auto made = finished(std::move(mesh)); made->area > 0)
      model.meshes.push_back(std::move(made));
  }
  if (model.meshes.empty()) throw InputError("it has no faces");
  return model;
}

Contour make_contour(const Recipe& recipe, const FileBytes& bytes) {
  constexpr std::size_t kMostPoints = 256;
  if (bytes) return read_cpfg_contour(*bytes);
  if (recipe.head == "circle")
    return Contour::circle(static_cast<int>(recipe.values({{"sides", 16, 3, kMostPoints}})[0]));
  const bool is_closed = recipe.head == "closed";
  const std::vector<Recipe::Option>& numbers = recipe.options;
  if ((!is_closed && recipe.head != "open") || numbers.size() % 2 != 0 ||
      numbers.size() < (is_closed ? 6 : 4) || numbers.size() > 2 * kMostPoints ||
      !std::ranges::all_of(
          numbers, [](const auto& one) { return one.name.empty() && std::abs(one.value) < 1e6; }))
    throw InputError(
        "a contour is circle, or open(...) or closed(...) with an x and a z for each of up to 256 "
        "points");
  std::vector<kernels::Vector2> points;
  for (std::size_t i = 0; i < numbers.size(); i += 2)
    points.push_back({numbers[i].value, numbers[i + 1].value});
  return {std::move(points), is_closed};
}

}  // namespace

TextureOptions::TextureOptions(const Recipe& recipe) {
  const std::vector<double> given =
      recipe.values({{"tinted", 0, 0, 1}, {"ratio", 1, 1e-3, 1e3}, {"spread", 0, 0, 1}});
  is_tinted = given[0] != 0;
  ratio = given[1];
  spreads = given[2] != 0;
}

std::shared_ptr<const SurfaceModel> load_surface(const System& system, const Asset& asset) {
  return remembered<SurfaceModel>(system, asset, make_surface);
}

std::shared_ptr<const Contour> load_contour(const System& system, const Asset& asset) {
  return remembered<Contour>(system, asset, make_contour);
}

std::shared_ptr<const TextureImage> load_texture(const System& system, const Asset& asset) {
  return remembered<TextureImage>(system, asset, [](const Recipe& recipe, const FileBytes& bytes) {
    static_cast<void>(TextureOptions(recipe));
    // Its own copy, or the entry would keep the system's from ever expiring.
    if (bytes) return TextureImage::of_file(std::make_shared<const std::string>(*bytes));
    if (recipe.head != "gradient")
      throw InputError("a texture is a PNG, a JPEG, or gradient(...) with its colours");
    return TextureImage::of_gradient(parse_colors(recipe.colours));
  });
}

}  // namespace lsys
