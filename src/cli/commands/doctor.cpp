#include <memory>

#include "backends/engine.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/findings.hpp"
#include "cli/console.hpp"
#include "cli/viewer_process.hpp"
#include "diagnostics/processor.hpp"
#include "diagnostics/self_check.hpp"
#include "grammar/text.hpp"
#include "plan/backend_choice.hpp"

namespace lsys::cli {
namespace {

std::string rule_of_auto(const CudaStatus& cuda) {
  if (!cuda.usable) return "always the CPU";
  const std::string fault = fault_of(read_calibration(), cuda.description);
  return fault.empty() ? "by the calibration in " + printable(calibration_path().string())
                       : "by the built-in rule, since " + fault;
}

struct DoctorArguments {
  bool is_strict = false;
  std::string only;

  bool wants(std::string_view part) const { return only.empty() || only == part; }
};

int examine(const DoctorArguments& given) {
  const CudaStatus cuda = cuda_status();
  Findings findings(given.is_strict);
  Findings::state("processor", describe_processor());
  Findings::state("gpu", cuda.usable ? cuda.description : "none usable: " + cuda.description);
  Findings::state("auto", rule_of_auto(cuda));
  print("\nWords, segments and pictures, against one CPU thread:\n");
  for (const Backend backend : {Backend::cpu, Backend::emulated, Backend::cuda}) {
    const std::string_view part = backend_name(backend);
    if (!given.wants(part)) continue;
    if (backend == Backend::cuda && !cuda.usable) {
      findings.skip(part, "there is no usable GPU");
    } else if (const auto fault = check_backend(backend, warnings(false))) {
      findings.fail(part, *fault);
    } else {
      Findings::pass(part, checked_subjects());
    }
  }
  if (!given.wants("opengl")) return findings.status;
  if (const auto obstacle = window_obstacle(/*needs_display=*/false)) {
    findings.skip("opengl", *obstacle);
  } else if (run_window_program({"--doctor", given.is_strict ? "strict" : "lenient"}) != 0) {
    return kFailure;
  }
  return findings.status;
}

Run declare_doctor(const Flags& flags) {
  const auto given = std::make_shared<DoctorArguments>();
  flags.toggle("--strict", "Fail if a check has to be skipped", given->is_strict);
  flags.value("--only", "PART", "Check just cpu, emulated, cuda or opengl",
              [given](const std::string& part) {
                if (part != "cpu" && part != "emulated" && part != "cuda" && part != "opengl")
                  throw InputError("it takes cpu, emulated, cuda or opengl");
                given->only = part;
              });
  return [given](const auto& /*arguments*/) { return examine(*given); };
}

}  // namespace

const Command kDoctor{"doctor", "Show what this machine offers, and check each back end",
                      "  lsys doctor\n  lsys doctor --strict --only cuda", declare_doctor};

}  // namespace lsys::cli
