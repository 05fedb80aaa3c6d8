// Ways to load a system beyond those of lsys/system.hpp.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "grammar/source_map.hpp"
#include "lsys/system.hpp"

namespace lsys {

struct LibraryEntry {
  std::string name;
  std::optional<System> system;
  std::string error;                    ///< Why there is no system.
  std::vector<std::string> warnings{};  ///< For whoever picks it.
};

struct Library {
  std::vector<LibraryEntry> entries;  ///< At least one.
  bool has_named_entries;             ///< False for the formats that hold one system.
};

/// `file` is as for `load_system`.
Library load_library(const std::string& file, const WarningSink& warn, const Presets& presets = {});
System load_entry(const std::string& file, const WarningSink& warn, const std::string& entry,
                  const Presets& presets);

System parse_entry(std::string_view text, const std::string& origin, const WarningSink& warn,
                   const std::string& entry, const Presets& presets);

/// Unlike `load_system`, it never looks at the disk. Throws an InputError for an unknown name.
System load_bundled_system(const std::string& name);

/// What the file that `system` came from says now.
System reload_system(const System& system);

/// What its text says with the presets that it has now.
System read_definitions_again(const SourceMap& source);

}  // namespace lsys
