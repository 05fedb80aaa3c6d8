#include <fmt/format.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "grammar/text.hpp"
#include "readers/load.hpp"

namespace lsys::cli {
namespace {

Run declare_list(const Flags& flags) {
  const auto file = std::make_shared<std::string>();
  flags.text("FILE", "", "List the systems of this file instead", *file);
  return [file](const auto& /*arguments*/) {
    std::string text;
    if (file->empty()) {
      for (const std::string& name : bundled_systems()) text += name + '\n';
    } else {
      for (const LibraryEntry& entry : load_library(*file, warnings(false)).entries) {
        text += printable(entry.name) + '\n';
        if (!entry.system) report("warning: " + entry.error);
      }
    }
    print(text);
    return 0;
  };
}

}  // namespace

const Command kList{"list", "Name the bundled systems, or the entries of a library", "  lsys list",
                    declare_list};

}  // namespace lsys::cli
