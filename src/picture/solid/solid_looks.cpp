#include "picture/solid/solid_looks.hpp"

#include "grammar/shapes/shape_library.hpp"
#include "picture/palette.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {

SolidLooks::SolidLooks(Scene& scene, const Frame& frame)
    : SolidLooks(scene.engine().memory(), scene.grammar().shapes.get(), frame,
                 spread_shade_rule(scene, frame)) {}

SolidLooks::SolidLooks(kernels::Memory& memory, const ShapeLibrary* library, const Frame& frame,
                       kernels::ShadeRule shading)
    : rule(shading), headers_(memory), texels_(memory), palette_(memory) {
  if (library == nullptr || library->textures.empty()) return;
  const auto levels_of = [](const ShapeLibrary::Texture& texture, std::size_t most_texels) {
    std::span<const TextureImage::Level> levels = texture.image->levels;
    while (levels[0].texels.size() > most_texels) levels = levels.subspan(1);
    return levels;
  };
  const auto total = [&](std::size_t most_texels) {
    std::size_t count = 0;
    for (const ShapeLibrary::Texture& texture : library->textures) {
      for (const TextureImage::Level& level : levels_of(texture, most_texels))
        count += level.texels.size();
    }
    return count;
  };
  std::size_t most_texels = std::size_t{TextureImage::kLongestSide} * TextureImage::kLongestSide;
  while (total(most_texels) * sizeof(Color) >
         std::min<std::size_t>(memory.budget() / 8, UINT32_MAX))
    most_texels /= 2;

  Color* const texels = texels_.resize(total(most_texels)).address();
  std::vector<kernels::TextureHeader> headers;
  std::uint32_t offset = 0;
  for (const ShapeLibrary::Texture& texture : library->textures) {
    const std::span<const TextureImage::Level> levels = levels_of(texture, most_texels);
    headers.push_back({{},
                       static_cast<std::int32_t>(levels[0].width),
                       static_cast<std::int32_t>(levels[0].height),
                       static_cast<std::int32_t>(levels.size()),
                       texture.image->mean,
                       texture.tiles,
                       texture.options.is_tinted,
                       texture.image->cuts_out});
    for (std::size_t i = 0; i < levels.size(); ++i) {
      memory.upload(texels + offset, levels[i].texels.data(),
                    levels[i].texels.size() * sizeof(Color));
      headers.back().offsets.at(i) = std::exchange(offset, offset + levels[i].texels.size());
    }
  }
  headers_.assign(headers);
  if (frame.shows_textures) palette_.assign(make_palette(frame));
}

}  // namespace lsys
