#include "diagnostics/processor.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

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

}  // namespace lsys
