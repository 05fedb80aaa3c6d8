// Finding a system's text, and handing it to the reader for its format.
#include "readers/load.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "grammar/keyword.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "lsys/system.hpp"
#include "readers/detect_format.hpp"
#include "readers/embedded_file.hpp"
#include "readers/fractint_reader.hpp"
#include "readers/json_reader.hpp"
#include "readers/lsys_reader.hpp"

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

Library parse_library(std::string_view text, const std::string& origin, const WarningSink& warn) {
  const auto document = std::make_shared<const Document>(Document{origin, decode_file(text)});
  const FileFormat format = detect_format(*document);
  if (format != FileFormat::fractint) {
    const System system =
        format == FileFormat::json ? read_json(document, warn) : read_text_system(document);
    return {{{system.name, system, ""}}, false};
  }
  Library library{read_fractint(document), true};
  if (library.entries.empty())
    throw InputError(document->point_at(0, "there is no entry such as 'Name { ... }'"));
  return library;
}

Library load_stream(std::FILE* stream, const std::string& name, const std::filesystem::path& file,
                    const WarningSink& warn) {
  Library library = parse_library(read_all(stream, name), name, warn);
  for (LibraryEntry& entry : library.entries) {
    if (!entry.system) continue;
    SourceMap& source = edit_source(*entry.system);
    source.file = file;
    if (library.has_named_entries) source.entry = entry.name;
  }
  return library;
}

System pick_entry(const Library& library, const std::string& origin, const std::string& name,
                  const WarningSink& warn) {
  const auto& entries = library.entries;
  const auto found = std::find_if(entries.begin(), entries.end(), [&](const LibraryEntry& entry) {
    return name.empty() || ascii_lower(entry.name) == ascii_lower(trim(name));
  });
  if (found == entries.end()) {
    std::vector<std::string> names;
    names.reserve(entries.size());
    for (const LibraryEntry& entry : entries) names.push_back(ascii_lower(entry.name));
    const auto nearest = nearest_name(ascii_lower(name), names);
    throw InputError(fmt::format(
        "{} has no entry {}; {}", in_quotes(origin), in_quotes(name),
        nearest ? "did you mean " + in_quotes(*nearest) + "?" : "'lsys list FILE' names them"));
  }
  if (name.empty() && entries.size() > 1 && warn) {
    warn(fmt::format("{} has {} entries, and this is the first, {}; pick one with --entry",
                     in_quotes(origin), entries.size(), in_quotes(found->name)));
  }
  if (!found->system) throw InputError(found->error);
  return *found->system;
}

}  // namespace

System parse_system(std::string_view text, const std::string& origin, const WarningSink& warn,
                    const std::string& entry) {
  return pick_entry(parse_library(text, origin, warn), origin, entry, warn);
}

System load_system(const std::string& file, const WarningSink& warn, const std::string& entry) {
  return pick_entry(load_library(file, warn), file, entry, warn);
}

Library load_library(const std::string& file, const WarningSink& warn) {
  if (file == "-") return load_stream(stdin, "stdin", "/dev/stdin", warn);
  std::error_code error;
  const auto status = std::filesystem::status(file, error);
  const std::vector<std::string> names = bundled_systems();
  const bool is_bundled = std::binary_search(names.begin(), names.end(), file);
  if (status.type() == std::filesystem::file_type::not_found ||
      (is_bundled && std::filesystem::is_directory(status))) {
    return {{{file, load_bundled_system(file), ""}}, false};
  }
  const std::unique_ptr<std::FILE, CloseFile> stream(std::fopen(file.c_str(), "rb"));
  if (!stream) fail_to_read(file);
  return load_stream(stream.get(), file, std::filesystem::absolute(file), warn);
}

System reload_system(const System& system) {
  return load_system(file_of(system), {}, system.source->entry);
}

System load_bundled_system(const std::string& name) {
  for (const EmbeddedFile& bundled : bundled_files()) {
    if (bundled.name != name) continue;
    System system = parse_system(bundled.text, name);
    edit_source(system).bundled = name;
    return system;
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
