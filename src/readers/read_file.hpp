#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

#include "grammar/source_map.hpp"
#include "readers/reading.hpp"

namespace lsys {

/// The bytes of a file as text. They are UTF-8, UTF-16 or UTF-32, and any other byte is taken to be
/// of Windows-1252.
Document decoded(std::string_view bytes, std::string name);

/// Each throws an InputError that calls it `name`, also if it is over that many mebibytes.
std::string read_stream(std::FILE* stream, const std::string& name,
                        std::size_t most = kMaxFileMebibytes);
std::string read_file(const std::filesystem::path& path, const std::string& name,
                      std::size_t most = kMaxFileMebibytes);

}  // namespace lsys
