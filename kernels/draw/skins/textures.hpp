// Textures on the device, and how a texel becomes a Look.
#pragma once

#include <array>

#include "kernels/draw/canvas.hpp"
#include "kernels/draw/solid/gbuffer.hpp"
#include "lsys/system.hpp"

namespace lsys::kernels {

struct alignas(16) TextureHeader {
  static constexpr std::size_t kMostLevels = 14;

  std::array<std::uint32_t, kMostLevels>
      offsets;  ///< Of each level's texels. The sides halve from one to the next.
  std::int32_t width, height, levels;
  Color mean;

  bool tiles, is_tinted, cuts_out;
};

LSYS_HOST_DEVICE inline float channel_of(std::uint32_t colour, int index) {
  return static_cast<float>(static_cast<std::int32_t>(colour >> 8 * index & 0xFF));
}

/// The bits of a Look for that colour times a `tint`. `dither`, from 0 to 1, hides their steps.
LSYS_HOST_DEVICE inline Look texel_look(float red, float green, float blue, std::uint32_t tint,
                                        float dither) {
  const auto level = [&](float value, int index) {
    return static_cast<std::int32_t>(value * channel_of(tint, index) * (30.999F / 255 / 255) +
                                     dither);
  };
  const auto bits =
      static_cast<Look>(0x8000 | level(red, 0) << 10 | level(green, 1) << 5 | level(blue, 2));
  return (bits & 0xFF) | bits >> kShadeBits << kLookBits;
}

/// The inverse, as the bits of a Color. It is 0 for a Look whose shade is an entry of the palette.
LSYS_HOST_DEVICE inline std::uint32_t colour_of_texel(Look look) {
  const std::uint32_t bits = (look & 0xFF) | (look >> kLookBits & 0xFF) << kShadeBits;
  const auto byte = [&](int shift) { return ((bits >> shift & 31) * 527 + 23) >> 6; };
  return bits < 0x8000 ? 0 : byte(10) | byte(5) << 8 | byte(0) << 16 | 0xFF00'0000;
}

/// A texel in the 15 bits that a Lineage has room for, which are never all 0.
inline std::uint16_t short_texel(Color texel, bool is_tinted, float dither) {
  const auto level = [&](std::uint8_t value, float top) {
    return static_cast<int>(static_cast<float>(value) * (top - 0.001F) / 255 + dither);
  };
  return static_cast<std::uint16_t>(
      (is_tinted ? 1 << 14 : 0) |
      std::max(level(texel.red, 31) << 9 | level(texel.green, 31) << 4 | level(texel.blue, 15), 1));
}

/// A texture's number counts from 1, and 0 stands for none.
struct Textures {
  DeviceSpan<const TextureHeader> headers{};
  DeviceSpan<const Color> texels{};
  DeviceSpan<const Color> palette{};  ///< For tints. If it is empty, textures only cut out.

  LSYS_DEVICE std::uint32_t tint_of(bool is_tinted, Look look) const {
    return is_tinted ? std::bit_cast<std::uint32_t>(palette[look & kTopShade]) : ~0U;
  }

  /// A look with the mean of a texture in place of its shade.
  LSYS_DEVICE Look with_mean(Look look, std::uint32_t texture, float dither) const {
    if (texture == 0 || palette.empty()) return look;
    const Color mean = headers[texture - 1].mean;
    return (look & ~Look{kTopShade}) | texel_look(mean.red, mean.green, mean.blue,
                                                  tint_of(headers[texture - 1].is_tinted, look),
                                                  dither);
  }

  /// The same for a `short_texel`.
  LSYS_DEVICE Look with_texel(Look look, std::uint32_t texel, float dither) const {
    if (texel == 0 || palette.empty()) return look;
    const auto value = [&](int shift, std::uint32_t top) {
      return static_cast<float>(texel >> shift & top) * 255 / static_cast<float>(top);
    };
    return (look & ~Look{kTopShade}) | texel_look(value(9, 31), value(4, 31), value(0, 15),
                                                  tint_of(texel >> 14 != 0, look), dither);
  }
};

}  // namespace lsys::kernels
