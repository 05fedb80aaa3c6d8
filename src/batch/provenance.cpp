#include "batch/provenance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include "readers/lsys_writer.hpp"

namespace lsys {
namespace {

// Raise it when the same settings give a different picture, so that older ones are drawn again.
constexpr std::string_view kRendererVersion = " renderer 4";

}  // namespace

std::string digest_of(std::string_view text) { return fmt::format("{:016x}", hash_of_text(text)); }

std::string digest_of(const System& system) {
  return digest_of(fmt::format("{}\n{}\n{}", system.name, system.parametric, spelled_out(system)));
}

std::string digest_of(const Output& output, const Options& options) {
  const auto& [path, format, precision, view, plot, instanced, joined, with_segments,
               with_details] = output;
  const auto& [width, height, center, zoom, scale, millimetres] = view;
  const auto pair = [](const std::optional<std::array<double, 2>>& values) {
    return values ? fmt::format("{}", fmt::join(*values, ",")) : "";
  };
  return digest_of(fmt::format(
      "{} {} {} {} {} {} {} {} {} {} {} {}{}{}{}{}", options.seed, static_cast<int>(options.method),
      static_cast<int>(precision), width, height, pair(center), zoom, scale.value_or(0),
      pair(millimetres), plot, instanced, joined, format == "png" ? kRendererVersion : "",
      options.origin == Origin::start ? " from its start" : "",
      with_segments ? "" : " without segments", with_details ? " with details" : ""));
}

std::string source_of(const BatchInput& input, const std::string& folder) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (input.origin != "-" && fs::is_regular_file(input.origin, error))
    return fs::proximate(input.origin, fs::absolute(folder), error);
  if (!input.system) return input.origin;
  const auto& source = input.system->source;
  if (source && !source->bundled.empty()) return "bundled:" + source->bundled;
  return "text:" + digest_of(*input.system);
}

}  // namespace lsys
