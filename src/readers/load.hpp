// Ways to load a system beyond those of lsys/system.hpp.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lsys/system.hpp"

namespace lsys {

struct LibraryEntry {
  std::string name;
  std::optional<System> system;
  std::string error;  ///< Why there is no system.
};

struct Library {
  std::vector<LibraryEntry> entries;  ///< At least one.
  bool has_named_entries;             ///< False for the formats that hold one system.
};

/// `file` is as for `load_system`.
Library load_library(const std::string& file, const WarningSink& warn);

/// Unlike `load_system`, it never looks at the disk. Throws an InputError for an unknown name.
System load_bundled_system(const std::string& name);

/// What the file that `system` came from says now.
System reload_system(const System& system);

}  // namespace lsys
