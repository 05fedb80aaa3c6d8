#include "readers/cpfg/materials.hpp"

#include <fmt/format.h>

#include "readers/cpfg/view_file.hpp"
#include "readers/files_beside.hpp"

namespace lsys {

bool read_materials(const Reading& model, Style& style) {
  constexpr std::size_t kColours = 256;
  // A material is its index, its transparency, and then its ambient, diffuse, emitted and specular
  // colours and its shininess.
  constexpr std::size_t kMaterialBytes = 15, kAmbient = 2, kDiffuse = 5, kEmitted = 8;
  std::string name = file_for_model(model, ".mat");
  const bool is_map = name.empty();
  if (is_map) name = file_for_model(model, ".map");
  if (name.empty()) return false;
  const std::string bytes = *bytes_beside(model, name);
  if (is_map ? bytes.size() < 3 * kColours : bytes.size() % kMaterialBytes != 0)
    throw InputError(fmt::format("cannot use {}: it is cut short, or holds no {}", in_quotes(name),
                                 is_map ? "colour map" : "materials"));
  const auto byte = [&](std::size_t at) { return static_cast<std::uint8_t>(bytes[at]); };
  const auto colour = [&](std::size_t at) { return Color{byte(at), byte(at + 1), byte(at + 2)}; };
  style.colors.assign(kColours, {255, 255, 255});
  style.background = is_map ? colour(0) : Color{0, 0, 0};
  for (std::size_t i = 0; is_map && i < kColours; ++i) style.colors[i] = colour(3 * i);
  for (std::size_t at = 0; !is_map && at < bytes.size(); at += kMaterialBytes) {
    // As OpenGL would show it in a white light, from the side that faces that.
    const auto lit = [&](std::size_t channel) {
      return static_cast<std::uint8_t>(std::min(byte(at + kAmbient + channel) / 2 +
                                                    byte(at + kDiffuse + channel) +
                                                    byte(at + kEmitted + channel),
                                                255));
    };
    style.colors[byte(at)] = {lit(0), lit(1), lit(2)};
    if (byte(at) == 0) style.background = colour(at + kEmitted);
  }
  return true;
}

}  // namespace lsys
