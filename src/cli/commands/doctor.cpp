#include <fmt/format.h>

#include "backends/engine.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/viewer_process.hpp"
#include "diagnostics/processor.hpp"
#include "diagnostics/self_check.hpp"
#include "grammar/text.hpp"
#include "job/backend_choice.hpp"

namespace lsys::cli {
namespace {

std::string rule_of_auto(const CudaStatus& cuda) {
  if (!cuda.usable) return "always the CPU";
  const std::string fault = fault_of(read_calibration(), cuda.description);
  return fault.empty() ? "by the calibration in " + printable(calibration_path().string())
                       : "by the built-in rule, since " + fault;
}

int examine(const std::vector<std::string>& /*arguments*/) {
  const CudaStatus cuda = cuda_status();
  print(fmt::format("{:<10}{}\n{:<10}{}\n", "processor", describe_processor(), "gpu",
                    cuda.usable ? cuda.description : "none usable: " + cuda.description));
  print(fmt::format("{:<10}{}\n\n", "auto", rule_of_auto(cuda)));
  print("Words, segments and pictures, against one CPU thread:\n");
  bool healthy = true;
  for (const Backend backend : {Backend::cpu, Backend::emulated, Backend::cuda}) {
    std::string verdict = "skipped";
    if (backend != Backend::cuda || cuda.usable) {
      const auto fault = check_backend(backend, warnings(false));
      verdict = fault ? "FAILED: " + *fault : "ok: " + checked_subjects();
      healthy &= !fault;
    }
    print(fmt::format("{:<10}{}\n", backend_name(backend), verdict));
  }
  if (const auto obstacle = viewer_obstacle()) {
    print(fmt::format("{:<10}skipped: {}\n", "opengl", *obstacle));
  } else {
    healthy &= run_viewer({"--doctor"}) == 0;
  }
  return healthy ? 0 : kFailure;
}

Run declare_doctor(const Flags& /*flags*/) { return examine; }

}  // namespace

const Command kDoctor{"doctor", "Show what this machine offers, and check each back end",
                      "  lsys doctor", declare_doctor};

}  // namespace lsys::cli
