#include "export/digest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "readers/lsys_writer.hpp"

namespace lsys {
namespace {

// Raise it when the same settings give a different picture, so that older ones are drawn again.
constexpr std::string_view kRendererVersion = " renderer 5";

}  // namespace

std::uint64_t hash_of_text(std::string_view text) {
  std::uint64_t hash = 0;
  for (const char byte : text) hash = kernels::mix(hash + static_cast<unsigned char>(byte));
  return hash;
}

std::string digest_of(std::string_view text) { return fmt::format("{:016x}", hash_of_text(text)); }

std::string digest_of(const System& system) {
  std::string text = fmt::format("{}\n{}\n{}", system.name, system.parametric, spelled_out(system));
  for (const auto& [name, bytes] : system.files) text += digest_of(*bytes);
  return digest_of(text);
}

std::string digest_of(const Output& output, const Options& options) {
  const auto& [path, format, precision, view, plot, instanced, joined, arrays, max_triangles] =
      output;
  const auto& [width, height, center, zoom, scale, millimetres] = view;
  const auto& [segments, details, color, depth, normal, organ, organs, points, point_count] =
      arrays;
  const std::array kinds{segments, details, color, depth, normal, organ, organs, points};
  const auto pair = [](const std::optional<std::array<double, 2>>& values) {
    return values ? fmt::format("{}", fmt::join(*values, ",")) : "";
  };
  return digest_of(fmt::format(
      "{} {} {} {} {} {} {} {} {} {} {} {}{}{}{}{}", options.seed, static_cast<int>(options.method),
      static_cast<int>(precision), width, height, pair(center), zoom, scale.value_or(0),
      pair(millimetres), plot, instanced, joined,
      format == "png" || format == "dzi" || arrays.color ? kRendererVersion : "",
      options.origin == Origin::start ? " from its start" : "",
      arrays == Arrays{} ? "" : fmt::format(" {} {}", fmt::join(kinds, ","), point_count),
      max_triangles > 0 ? fmt::format(" {} triangles", max_triangles) : ""));
}

}  // namespace lsys
