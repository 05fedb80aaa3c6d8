#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

namespace lsys {

/// Each throws an InputError that calls it `name`, also if it is over the limit for a system's
/// file.
std::string read_stream(std::FILE* stream, const std::string& name);
std::string read_file(const std::filesystem::path& path, const std::string& name);

}  // namespace lsys
