#include "diagnostics/check.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "lsys/settings.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

Settings settings_of(const Check& check) {
  Settings settings;
  std::istringstream words(std::string("size=64x64 memory=32M ") + check.flags);
  for (std::string word; words >> word;)
    settings.set(word.substr(0, word.find('=')), word.substr(word.find('=') + 1));
  return settings;
}

}  // namespace

System Check::system() const {
  System system = std::string_view(source).find("axiom:") != std::string_view::npos
                      ? parse_system(source)
                      : load_bundled_system(source);
  settings_of(*this).apply_to(system);
  return system;
}

Options Check::options(Backend backend) const {
  Options options = settings_of(*this).options();
  options.backend = backend;
  return options;
}

Output Check::output() const { return settings_of(*this).output(); }

std::vector<std::uint8_t> Check::draw(const Options& options) const {
  std::vector<std::uint8_t> pixels;
  fill_image(
      system(), view(),
      [&](ImageSize size) {
        pixels.resize(std::size_t{size.width} * size.height * size.channels);
        return pixels.data();
      },
      options);
  return pixels;
}

bool Check::accepts_picture(std::span<const std::uint8_t> pixels) const {
  Options plainest = options(Backend::cpu);
  plainest.threads = 1;
  const std::vector<std::uint8_t> expected = draw(plainest);
  if (pixels.size() != expected.size()) return false;
  std::int64_t ink = 0;
  std::int64_t difference = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    ink += 255 - expected[i];
    difference += std::abs(pixels[i] - expected[i]);
  }
  return 20 * difference < ink;
}

std::string subjects_of(std::span<const Check> checks) {
  std::vector<std::string_view> subjects;
  for (const Check& check : checks) {
    if (std::ranges::count(subjects, check.subject) == 0) subjects.emplace_back(check.subject);
  }
  return fmt::format("{}", fmt::join(subjects, ", "));
}

}  // namespace lsys
