#include "grammar/shapes/texture_image.hpp"

#include <fmt/format.h>
#include <stb_image.h>
#include <stb_image_write.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "grammar/color.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

using TexelLevel = TextureImage::Level;

bool is_kept(Color texel) { return texel.alpha >= 128; }

/// Alpha between the extremes serves only to place an edge between two texels. So it is kept only
/// at an edge, which makes an evenly translucent area all there or all gone.
void sharpen_alpha(TexelLevel& level) {
  for (std::size_t i = 0; i < level.texels.size(); ++i) {
    Color& texel = level.texels[i];
    if (texel.alpha == 0 || texel.alpha == 255) continue;
    const auto differs = [&](std::size_t other) {
      return other < level.texels.size() && is_kept(level.texels[other]) != is_kept(texel);
    };
    if (!differs(i - 1) && !differs(i + 1) && !differs(i - level.width) &&
        !differs(i + level.width))
      texel.alpha = is_kept(texel) ? 255 : 0;
  }
}

/// Calls `visit(texel)` for each texel of `fine` under that one of `coarse`.
template <class Visit>
void for_each_under(TexelLevel& fine, const TexelLevel& coarse, std::uint32_t index,
                    const Visit& visit) {
  const std::uint32_t x = index % coarse.width;
  const std::uint32_t y = index / coarse.width;
  for (std::uint32_t row = y * fine.height / coarse.height;
       row < (y + 1) * fine.height / coarse.height; ++row) {
    for (std::uint32_t column = x * fine.width / coarse.width;
         column < (x + 1) * fine.width / coarse.width; ++column)
      visit(fine.texels[row * fine.width + column]);
  }
}

TexelLevel halved(TexelLevel& fine, bool is_finest) {
  TexelLevel coarse{std::max(fine.width / 2, 1U), std::max(fine.height / 2, 1U), {}};
  coarse.texels.resize(std::size_t{coarse.width} * coarse.height);
  for (std::uint32_t i = 0; i < coarse.texels.size(); ++i) {
    unsigned red = 0, green = 0, blue = 0, alpha = 0, count = 0;
    for_each_under(fine, coarse, i, [&](Color texel) {
      const unsigned weight = !is_finest ? texel.alpha : is_kept(texel) ? 255 : 0;
      red += weight * texel.red, green += weight * texel.green, blue += weight * texel.blue;
      alpha += weight, ++count;
    });
    // Halves go up and down by turns, or each level would be a little brighter.
    const auto mean = [&](unsigned sum, unsigned weight) {
      return static_cast<std::uint8_t>(weight == 0 ? 0 : (2 * sum + weight - i % 2) / (2 * weight));
    };
    coarse.texels[i] = {mean(red, alpha), mean(green, alpha), mean(blue, alpha),
                        mean(alpha, count)};
  }
  return coarse;
}

}  // namespace

TextureImage TextureImage::of_file(std::shared_ptr<const std::string> bytes) {
  if (!bytes->starts_with("\x89PNG") && !bytes->starts_with("\xFF\xD8"))
    throw InputError("it is no PNG or JPEG");
  const auto* const data = reinterpret_cast<const stbi_uc*>(bytes->data());
  const auto size = static_cast<int>(bytes->size());
  int width = 0, height = 0, channels = 0;
  stbi_info_from_memory(data, size, &width, &height, &channels);
  if (std::max(width, height) > kLongestSide)
    throw InputError(fmt::format("it has {}x{} pixels, and a texture at most {} a side", width,
                                 height, kLongestSide));
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(data, size, &width, &height, &channels, 4), stbi_image_free);
  // The decoder fills in what a JPEG lacks.
  const bool is_cut_short =
      data[0] == 0xFF && bytes->find("\xFF\xD9", bytes->rfind("\xFF\xDA")) == std::string::npos;
  if (!pixels || is_cut_short) throw InputError("it is damaged or cut short");

  TextureImage image{
      .levels = {{static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height), {}}},
      .mean = {},
      .file = std::move(bytes)};
  std::vector<TexelLevel>& levels = image.levels;
  for (std::ptrdiff_t row = height - 1; row >= 0; --row) {
    const auto* const first = reinterpret_cast<const Color*>(pixels.get()) + row * width;
    levels[0].texels.insert(levels[0].texels.end(), first, first + width);
  }
  sharpen_alpha(levels[0]);
  image.cuts_out = !std::ranges::all_of(levels[0].texels, is_kept);
  while (levels.back().texels.size() > 1)
    levels.push_back(halved(levels.back(), levels.size() == 1));
  for (std::size_t level = levels.size() - 1; level > 0 && image.cuts_out; --level) {
    for (std::uint32_t i = 0; i < levels[level].texels.size(); ++i) {
      const Color around = levels[level].texels[i];
      for_each_under(levels[level - 1], levels[level], i, [&](Color& texel) {
        if (texel.alpha < (level == 1 ? 128 : 1))
          texel = {around.red, around.green, around.blue, texel.alpha};
      });
    }
  }
  image.mean = levels.back().texels[0];
  image.mean.alpha = 255;
  return image;
}

TextureImage TextureImage::of_gradient(std::span<const Color> colours) {
  constexpr int kRows = 128;
  std::vector<Color> rows;
  for (int row = kRows - 1; row >= 0; --row)
    rows.push_back(blend_of(colours, static_cast<double>(colours.size() - 1) * row / (kRows - 1)));
  const auto png = std::make_shared<std::string>();
  stbi_write_png_to_func(
      [](void* file, void* data, int size) {
        static_cast<std::string*>(file)->append(static_cast<char*>(data), size);
      },
      png.get(), 1, kRows, 4, rows.data(), 4);
  return of_file(png);
}

Color TextureImage::at(float u, float v) const {
  const auto index = [](float place, std::uint32_t count) {
    return std::min(
        static_cast<std::uint32_t>((place - std::floor(place)) * static_cast<float>(count)),
        count - 1);
  };
  return levels[0].texels[index(v, levels[0].height) * levels[0].width + index(u, levels[0].width)];
}

}  // namespace lsys
