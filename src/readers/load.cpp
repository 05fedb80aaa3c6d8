// Finding a system's text, and handing it to the reader for its format.
#include "readers/load.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "grammar/keyword.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "lsys/system.hpp"
#include "readers/cpfg/cpfg_reader.hpp"
#include "readers/detect_format.hpp"
#include "readers/embedded_file.hpp"
#include "readers/fractint_reader.hpp"
#include "readers/json/json_reader.hpp"
#include "readers/read_file.hpp"
#include "readers/rule_list.hpp"
#include "readers/text/lsys_reader.hpp"
#include "readers/text/markdown.hpp"

namespace lsys {
namespace {

/// Another code page would make other symbols of them, or a dash.
void refuse_guessed_symbols(const System& system, const Document& document) {
  for (const char32_t letter : document.guessed) {
    const std::string spelled = encode_utf8(letter);
    if ((system.axiom + rules_as_text(system)).find(spelled) != std::string::npos)
      throw InputError(document.point_at(document.text.rfind(spelled),
                                         "this byte is not UTF-8; save the file as UTF-8"));
  }
}

Library read_library(const Reading& reading) {
  const FileFormat format = detect_format(*reading.document);
  if (format == FileFormat::json) return read_json(reading);
  if (format == FileFormat::code) return read_code(reading);
  if (format != FileFormat::fractint) {
    const System system =
        format == FileFormat::cpfg ? read_cpfg(reading) : read_text_system(reading);
    return {{{system.name, system, ""}}, false};
  }
  Library library{read_fractint(reading.document), true};
  if (library.entries.empty()) reading.fail(0, "there is no entry such as 'Name { ... }'");
  return library;
}

Library read_bytes(std::string_view bytes, const std::string& name, Reading reading) {
  Document document = decoded(bytes, name);
  keep_fenced_blocks(document, reading.warn);
  reading.document = std::make_shared<const Document>(std::move(document));
  Library library = read_library(reading);
  for (const LibraryEntry& entry : library.entries) {
    if (entry.system) refuse_guessed_symbols(*entry.system, *reading.document);
  }
  return library;
}

/// A pipe or a device has no folder of its own.
std::filesystem::path if_regular(const std::filesystem::path& file) {
  std::error_code error;
  return file != "/dev/stdin" && std::filesystem::is_regular_file(file, error) ? file : "";
}

Library load_bytes(std::string_view bytes, const std::string& name,
                   const std::filesystem::path& file, const WarningSink& warn,
                   const Presets& presets) {
  Library library = read_bytes(bytes, name, {{}, warn, presets, if_regular(file)});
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
  if (warn) std::ranges::for_each(found->warnings, warn);
  return *found->system;
}

}  // namespace

System parse_system(std::string_view text, const std::string& origin, const WarningSink& warn,
                    const std::string& entry) {
  return parse_entry(text, origin, warn, entry, {});
}

System parse_entry(std::string_view text, const std::string& origin, const WarningSink& warn,
                   const std::string& entry, const Presets& presets) {
  return pick_entry(read_bytes(text, origin, {{}, warn, presets}), origin, entry, warn);
}

System load_system(const std::string& file, const WarningSink& warn, const std::string& entry) {
  return load_entry(file, warn, entry, {});
}

System load_entry(const std::string& file, const WarningSink& warn, const std::string& entry,
                  const Presets& presets) {
  return pick_entry(load_library(file, warn, presets), file, entry, warn);
}

Library load_library(const std::string& file, const WarningSink& warn, const Presets& presets) {
  if (file == "-")
    return load_bytes(read_stream(stdin, "stdin"), "stdin", "/dev/stdin", warn, presets);
  std::error_code error;
  const auto status = std::filesystem::status(file, error);
  const std::vector<std::string> names = bundled_systems();
  const bool is_bundled = std::binary_search(names.begin(), names.end(), file);
  if (status.type() == std::filesystem::file_type::not_found ||
      (is_bundled && std::filesystem::is_directory(status))) {
    return {{{file, load_bundled_system(file), ""}}, false};
  }
  return load_bytes(read_file(file, file), file, std::filesystem::absolute(file), warn, presets);
}

System reload_system(const System& system) {
  Presets presets = system.source->presets;
  presets.constants.clear();
  return load_entry(file_of(system), {}, system.source->entry, presets);
}

System read_definitions_again(const SourceMap& source) {
  const bool has_read_beside = source.beside && !source.beside->empty();
  const Reading reading{source.definitions,
                        {},
                        source.presets,
                        has_read_beside ? source.file : if_regular(source.file)};
  if (has_read_beside) *reading.beside = *source.beside;
  return pick_entry(read_library(reading), "", "", {});
}

System load_bundled_system(const std::string& name) {
  for (const EmbeddedFile& bundled : bundled_files()) {
    if (bundled.name != name) continue;
    System system = pick_entry(read_bytes(bundled.text, name, {.document = {}, .is_bundled = true}),
                               name, "", {});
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
