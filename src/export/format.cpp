#include "export/format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "grammar/text.hpp"

namespace lsys {

constexpr std::array kFormats{&kSvgFormat, &kPngFormat, &kNpyFormat, &kNpzFormat, &kPlyFormat,
                              &kObjFormat, &kGlbFormat, &kTxtFormat, &kDziFormat};

constexpr std::array<std::pair<bool Output::*, std::string_view>, 3> kVariations{
    {{&Output::plot, "--plot is for .svg"},
     {&Output::instanced, "--instanced is for .glb"},
     {&Output::joined, "--joined is for .obj and .ply"}}};

void check_plants(const Options& options, const Format& format) {
  const Population& plants = options.population;
  if (plants.size() > 1 && !plants.scatter && format.holds != Holds::population)
    throw InputError(
        "several seeds are for .npz, or for one figure with --scatter. 'lsys batch' writes a file "
        "for each seed");
}

void check_variations(std::span<const Output> outputs) {
  for (const Output& output : outputs) {
    if (output.arrays != Arrays{} && std::ranges::none_of(outputs, [](const Output& one) {
          return format_of(one).holds == Holds::population;
        }))
      throw InputError("--arrays and --points are for .npz");
  }
  if (std::ranges::any_of(outputs, &Output::max_triangles) &&
      std::ranges::none_of(outputs,
                           [](const Output& one) { return &format_of(one) == &kGlbFormat; }))
    throw InputError("--max-triangles is for .glb");
  for (const auto& variation : kVariations) {
    bool is_asked = false;
    bool is_taken = false;
    for (const Output& output : outputs) {
      is_asked |= output.*variation.first;
      is_taken |= format_of(output).variation == variation.first;
    }
    if (is_asked && !is_taken) throw InputError(std::string(variation.second));
  }
}

Output without_other_variations(Output output) {
  if (&format_of(output) != &kGlbFormat) output.max_triangles = 0;
  if (&format_of(output) != &kNpzFormat) output.arrays = {};
  for (const auto& variation : kVariations)
    output.*variation.first &= format_of(output).variation == variation.first;
  return output;
}

void refuse_density(const Scene& scene) {
  if (scene.system().style.shade != Shade::density) return;
  throw InputError("--shade density needs pixels; write a PNG, or shade by path or depth");
}

std::string format_names() {
  std::string names;
  for (const Format* format : kFormats)
    names.append(names.empty() ? "" : ", ").append(format->name);
  return names;
}

const Format* find_format(std::string_view name) {
  const auto* const found = std::ranges::find(kFormats, name, &Format::name);
  return found != kFormats.end() ? *found : nullptr;
}

const Format& format_of(const Output& output) {
  std::string name = ascii_lower(output.format);
  if (name.empty()) name = ascii_lower(std::filesystem::path(output.path).extension().string());
  if (name.starts_with('.')) name.erase(0, 1);

  if (const Format* const format = find_format(name)) return *format;
  const std::string known = format_names();
  if (!output.format.empty()) {
    throw InputError(fmt::format("{} is not a format; the formats are {}", in_quotes(name), known));
  }
  throw InputError(
      fmt::format("cannot tell a format from the name {}; end it in one of {}, or add --format",
                  in_quotes(output.path), known));
}

}  // namespace lsys
