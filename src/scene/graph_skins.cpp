#include "scene/graph_skins.hpp"

namespace lsys {

Color GraphSkins::texel_at(const kernels::Skin& skin, float second, float third) const {
  if (skin.texture == 0) return {};
  const ShapeLibrary::Texture& own = library_->textures[skin.texture - 1];
  const auto place = [&](const std::array<float, 3>& at) {
    const float value = at[0] + (at[1] - at[0]) * second + (at[2] - at[0]) * third;
    return own.tiles ? value : std::clamp(value, 0.0F, 0.99999F);
  };
  return own.image->at(place(skin.u), place(skin.v));
}

std::vector<kernels::Part<double>> GraphSkins::parts_of(const PlacedSurface& surface) {
  std::vector<kernels::Part<double>> own;
  auto& parts = surface.is_shared ? known_[{surface.mesh.get(), surface.texture}] : own;
  if (!parts.empty()) return parts;
  const IndexedTriangles& mesh = surface.mesh->finest();
  // A mesh of few triangles needs many points in each to tell its area.
  const bool cuts_out = surface.texture > 0 && texture(surface.texture)->image->cuts_out;
  const int points =
      cuts_out ? static_cast<int>(std::clamp<std::size_t>(8192 / mesh.corners.size(), 16, 2048))
               : 1;
  for (const IndexedTriangles::Corners& corners : mesh.corners) {
    const SurfaceVertex &a = mesh.vertices[corners[0]], &b = mesh.vertices[corners[1]],
                        &c = mesh.vertices[corners[2]];
    kernels::Axes<double> frame{(b.position - a.position).as<double>(),
                                (c.position - a.position).as<double>(),
                                {},
                                a.position.as<double>()};
    const kernels::Vector3 across = frame.heading.cross(frame.left);
    if (!(across.length() > 0)) continue;
    frame.up = across * (1 / std::sqrt(across.length()));
    const auto local = [&](const SurfaceVertex& vertex) {
      const kernels::Vector3 normal = vertex.normal.as<double>() * (1 / frame.up.length());
      return kernels::Vector3{normal.dot(frame.heading), normal.dot(frame.left),
                              normal.dot(frame.up)}
          .as<float>();
    };
    const kernels::Skin skin{{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}},
                             {local(a), local(b), local(c)},
                             {a.u, b.u, c.u},
                             {a.v, b.v, c.v},
                             surface.texture,
                             surface.mesh->is_leaf ? kernels::kLeaf : 0};
    int kept = 0;
    for (int i = 0; i < points; ++i) {  // On a Fibonacci lattice.
      const float reach = std::sqrt((static_cast<float>(i) + 0.5F) / static_cast<float>(points));
      const float share = std::fmod(static_cast<float>(i) * 0.618034F + 0.5F, 1.0F);
      kept += texel_at(skin, reach * share, reach * (1 - share)).alpha >= 128 ? 1 : 0;
    }
    parts.push_back({frame,
                     {.is_polygon = 1},
                     {},
                     static_cast<float>(all.size()),
                     std::sqrt(surface.mesh->area),
                     kernels::kSkin,
                     kernels::Steer::none});
    all.push_back(skin);
    opacities.push_back(static_cast<float>(kept) / static_cast<float>(points));
  }
  return parts;
}

}  // namespace lsys
