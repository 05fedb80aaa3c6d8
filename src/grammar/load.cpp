// Finding a system's text, and handing it to the reader for its format.
#include "grammar/load.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "grammar/embedded_file.hpp"
#include "grammar/json_reader.hpp"
#include "grammar/keyword.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "lsys/system.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMaxFileMebibytes = 16;

[[noreturn]] void fail_to_read(const std::string& name) {
  throw InputError(
      fmt::format("cannot read {}: {}", in_quotes(name), std::generic_category().message(errno)));
}

std::string read_all(std::FILE* stream, const std::string& name) {
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > kMaxFileMebibytes << 20) {
      throw InputError(fmt::format("{} is over {} MiB, the limit for a system's file",
                                   in_quotes(name), kMaxFileMebibytes));
    }
  }
  if (std::ferror(stream) != 0) fail_to_read(name);
  return bytes;
}

struct CloseFile {
  void operator()(std::FILE* stream) const { static_cast<void>(std::fclose(stream)); }
};

System load_file(const std::string& path, const WarningSink& warn) {
  const std::unique_ptr<std::FILE, CloseFile> stream(std::fopen(path.c_str(), "rb"));
  if (!stream) fail_to_read(path);
  System system = parse_system(read_all(stream.get(), path), path, warn);
  edit_source(system).file = std::filesystem::absolute(path);
  return system;
}

}  // namespace

System parse_system(std::string_view text, const std::string& origin, const WarningSink& warn) {
  return read_json(std::make_shared<const Document>(Document{origin, decode_file(text)}), warn);
}

System load_system(const std::string& file, const WarningSink& warn) {
  if (file == "-") {
    System system = parse_system(read_all(stdin, "stdin"), "stdin", warn);
    edit_source(system).file = "/dev/stdin";
    return system;
  }
  std::error_code error;
  const auto status = std::filesystem::status(file, error);
  const std::vector<std::string> names = bundled_systems();
  const bool is_bundled = std::binary_search(names.begin(), names.end(), file);
  if (status.type() == std::filesystem::file_type::not_found ||
      (is_bundled && std::filesystem::is_directory(status))) {
    return load_bundled_system(file);
  }
  return load_file(file, warn);
}

System reload_system(const System& system) { return load_file(file_of(system), {}); }

System load_bundled_system(const std::string& name) {
  for (const EmbeddedFile& bundled : bundled_files()) {
    if (bundled.name == name) return parse_system(bundled.text, name);
  }
  const auto nearest = nearest_name(ascii_lower(name), bundled_systems());
  throw InputError(fmt::format(
      "{} is no file and no bundled system; {}", in_quotes(name),
      nearest ? fmt::format("did you mean '{}'?", *nearest) : "'lsys list' names the systems"));
}

std::vector<std::string> bundled_systems() {
  std::vector<std::string> names;
  for (const EmbeddedFile& bundled : bundled_files()) names.emplace_back(bundled.name);
  return names;
}

}  // namespace lsys
