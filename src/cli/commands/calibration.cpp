#include "cli/commands/calibration.hpp"

#include <fmt/format.h>

#include <chrono>

#include "cli/console.hpp"
#include "diagnostics/calibrate.hpp"
#include "export/output_file.hpp"
#include "grammar/text.hpp"
#include "job/recovery.hpp"

namespace lsys::cli {
namespace {

std::string size_in_words(double symbols) {
  return std::isfinite(symbols) ? fmt::format("{:.2g}", symbols) : "never";
}

}  // namespace

int run_calibration(const Options& options, unsigned runs, bool as_json) {
  const auto say = [&](const std::string& text) {
    if (!as_json) print(text);
  };
  const auto began = std::chrono::steady_clock::now();
  const CudaStatus cuda = cuda_status();
  if (!cuda.usable)
    throw Error("there is nothing to calibrate, since CUDA cannot run here: " + cuda.description);
  stream_segments<Segment<float>>({.axiom = "F"}, [](auto /*chunk*/) {},
                                  {.backend = Backend::cuda, .warn = options.warn});
  const std::chrono::duration<double> start = std::chrono::steady_clock::now() - began;
  const std::filesystem::path path = calibration_path();
  if (path.empty())
    throw Error("there is no home folder for the calibration; set LSYS_CALIBRATION to a file");
  OutputFile file(path.string(), {});
  file.open();

  say(fmt::format("gpu    {}\nstart  {:.0f} ms\n\n{:<14}{:>14}{:>10}{:>10}{:>16}{:>13}\n",
                  cuda.description, start.count() * 1000, "kind", "last race", "cpu ms", "gpu ms",
                  "gpu wins from", "in a window"));
  Calibration calibration{LSYS_VERSION, cuda.description, {}};
  for (const auto& entry : kJobKinds) {
    const JobKind kind = entry.first;
    std::vector<Race> races;
    Options on_gpu = options;
    on_gpu.backend = Backend::cuda;  // So that a failure is final.
    with_recovery(on_gpu, [&](const Options& attempt) { races = run_races(kind, attempt, runs); });
    const BreakEven sizes = calibration.kinds[kind] =
        break_even(races, start.count(), !is_deep(kind));
    const Race last = races.at(races.size() - 1);
    say(fmt::format("{:<14}{:>14}{:>10.1f}{:>10.1f}{:>16}{:>13}\n", entry.second,
                    size_in_words(last.symbols), last.cpu_seconds * 1000, last.gpu_seconds * 1000,
                    size_in_words(sizes.with_start), size_in_words(sizes.running)));
  }
  file.write(calibration.as_json());
  file.commit();
  print(as_json ? calibration.as_json()
                : fmt::format("\nSizes are in symbols. --backend auto now goes by {}\n",
                              printable(path.string())));
  return 0;
}

}  // namespace lsys::cli
