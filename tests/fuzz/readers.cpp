// The target of scripts/fuzz: any bytes give a checked grammar or an InputError, and nothing else.
#include "fuzz/readers.hpp"

#include <cstdint>

#include "grammar/command_warnings.hpp"
#include "grammar/rule_warnings.hpp"
#include "readers/lsys_writer.hpp"

bool lsys::test::is_readable(std::string_view bytes) {
  const lsys::WarningSink ignore = [](const std::string& /*warning*/) {};
  try {
    const lsys::System system = lsys::parse_system(bytes, "fuzz", ignore);
    const lsys::Grammar grammar(system);
    lsys::warn_about_rules(grammar, ignore);
    lsys::warn_about_commands(grammar, ignore);
    lsys::parse_system(lsys::to_lsys(system));
  } catch (const lsys::InputError&) {
    return false;
  }
  return true;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  lsys::test::is_readable({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
