#include "readers/files_beside.hpp"

#include "grammar/shapes/assets.hpp"
#include "readers/embedded_file.hpp"
#include "readers/read_file.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostMebibytesBeside = 64;

std::string shown_path(const Reading& reading, const std::string& name) {
  return (std::filesystem::path(reading.document->name).parent_path() / name).string();
}

}  // namespace

std::shared_ptr<const std::string> bytes_beside(const Reading& reading, const std::string& name) {
  namespace fs = std::filesystem;
  if (const auto known = reading.beside->find(name); known != reading.beside->end())
    return known->second;
  for (const EmbeddedFile& bundled :
       reading.is_bundled ? bundled_textures() : std::span<const EmbeddedFile>()) {
    if (bundled.name == fs::path(name).stem().string())
      return (*reading.beside)[name] = std::make_shared<const std::string>(bundled.text);
  }
  if (reading.file.empty())
    throw InputError(in_quotes(name) + " cannot be read, since this text has no folder");
  std::error_code error;
  const fs::path folder = fs::weakly_canonical(reading.file.parent_path(), error);
  const fs::path path = fs::weakly_canonical(folder / name, error);
  if (error || std::ranges::mismatch(folder, path).in1 != folder.end())
    throw InputError(in_quotes(name) + " lies outside the model's folder, and is not read");
  if (!fs::is_regular_file(path, error))
    throw InputError("there is no file " + in_quotes(name) + " beside the model");
  auto bytes = std::make_shared<const std::string>(
      read_file(path, shown_path(reading, name), kMostMebibytesBeside));
  return (*reading.beside)[name] = bytes;
}

Document read_beside(const Reading& reading, const std::string& name) {
  return decoded(*bytes_beside(reading, name), shown_path(reading, name));
}

void attach_files(const Reading& reading, System& system) {
  const auto attach = [&](const std::vector<Asset>& assets, const auto& load) {
    for (const Asset& asset : assets) {
      const Recipe recipe(asset.source);
      if (recipe.is_file() && !system.files.contains(recipe.head))
        system.files[recipe.head] = bytes_beside(reading, recipe.head);
    }
    if (!assets.empty()) load(system, assets.back());
  };
  attach(system.surfaces, load_surface);
  attach(system.contours, load_contour);
  attach(system.textures, load_texture);
}

}  // namespace lsys
