#include "diagnostics/processor.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>

#include "backends/workers.hpp"
#include "grammar/text.hpp"

namespace lsys {

std::string describe_processor() {
  std::string model = "unknown model";
  std::ifstream description("/proc/cpuinfo");
  for (std::string line; std::getline(description, line);) {
    if (!line.starts_with("model name")) continue;
    model = trim(line.substr(line.find(':') + 1));
    break;
  }
  return fmt::format("{}, {} threads, {}", model, Workers(0).count(),
                     hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
}

std::string describe_machine() {
  utsname system{};
  uname(&system);
  const double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * getpagesize();
  return fmt::format("{} {}, {}, {:.0f} GiB", system.sysname, system.release, system.machine,
                     bytes / 0x1p30);
}

double machine_load() {
  double load = 0;
  getloadavg(&load, 1);
  return load;
}

}  // namespace lsys
