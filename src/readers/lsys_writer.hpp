#pragma once

#include <filesystem>
#include <string>

#include "lsys/system.hpp"

namespace lsys {

/// A .lsys file that reads back as the same system. Throws an InputError if there is none. It holds
/// the files that the system names, but for those that it will find in `folder`.
std::string to_lsys(const System& system, const std::filesystem::path& folder = {});

/// The same text without those files, even where it would not read back.
std::string spelled_out(const System& system);

}  // namespace lsys
