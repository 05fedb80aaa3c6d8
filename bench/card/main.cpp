// lsys-aims REPORT.json [PART] times the aims on a card, prints a row for each, and writes a report
// that is one of `lsys bench --json` with the member "aims" added. One part alone suits a profiler.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "card/aims.hpp"
#include "cli/commands/bench_report.hpp"
#include "cli/console.hpp"
#include "export/output_file.hpp"
#include "readers/json_writer.hpp"
#include "readers/load.hpp"

namespace lsys::card {
namespace {

constexpr std::array<std::string_view, 4> kParts{"segments", "stages", "auto", "frames"};

std::string amount_of(const Aim& aim, double figure) {
  return fmt::format("{:.3g}{}", figure,
                     aim.kind == Aim::Kind::least_speed ? " times the speed"
                     : aim.kind == Aim::Kind::most_time ? " times the time"
                                                        : " ms");
}

std::string as_text(const Aim& aim) {
  const std::string row = fmt::format("{:<34}{:<23}", aim.work, aim.system);
  if (is_virtual()) return row + "ran; the virtual GPU gives no time\n";
  return row + fmt::format("{:>9.1f} ms, {} {:.1f} ms: {}, aim {:g}, {}\n", 1000 * aim.seconds,
                           aim.yardstick, 1000 * aim.yardstick_seconds,
                           amount_of(aim, aim.figure()), aim.wanted,
                           aim.is_met() ? "met" : "MISSED");
}

std::string as_json(const Aim& aim) {
  return fmt::format(
      R"({{"work": {}, "system": {}, "seconds": {}, "yardstick": {}, "yardstick_seconds": {}, )"
      R"("figure": {}, "aim": {}, "is_met": {}}})",
      json_string(aim.work), json_string(aim.system), aim.seconds, json_string(aim.yardstick),
      aim.yardstick_seconds, json_string(amount_of(aim, aim.figure())), aim.wanted, aim.is_met());
}

/// The stages show where the time of a missed aim goes.
void time_stages(cli::BenchReport& report) {
  for (const auto& [name, on_card, on_virtual] :
       {std::tuple{"dragon", 24U, 8U}, {"stochastic_plant", 12U, 3U}, {"honda_tree", 21U, 4U}}) {
    System system = load_bundled_system(name);
    system.iterations = is_virtual() ? on_virtual : on_card;
    report.time_stages(system);
  }
}

int measure_aims(const std::vector<std::string>& arguments) {
  if (arguments.empty() || arguments.size() > 2 ||
      (arguments.size() == 2 && std::ranges::count(kParts, arguments[1]) == 0))
    throw InputError(fmt::format("usage: lsys-aims REPORT.json [{}]", fmt::join(kParts, "|")));
  if (!cuda_status().usable) throw Error("CUDA cannot run here: " + cuda_status().description);
  cli::BenchReport report(
      {.precision = Precision::float32, .runs = is_virtual() ? 1U : 3U, .json = true});
  std::vector<std::string> rows;
  // It is saved after each row, so that a time limit loses little.
  const auto save = [&](bool is_complete) {
    OutputFile file(arguments[0], {});
    file.write(report.as_json(
        fmt::format(R"(, "is_complete": {}, "aims": [{}])", is_complete, fmt::join(rows, ", "))));
    file.commit();
  };
  const AimSink add = [&](const Aim& aim) {
    cli::print(as_text(aim));
    rows.push_back(as_json(aim));
    save(false);
  };
  report.time_start();
  const std::array<std::function<void()>, kParts.size()> parts{
      [&] { time_segments(add); }, [&] { time_stages(report); }, [&] { time_auto(add); },
      [&] { time_frames(add); }};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (arguments.size() == 2 && arguments[1] != kParts.at(i)) continue;
    try {
      parts.at(i)();
    } catch (const std::exception& error) {
      report.errors.emplace_back(error.what());
    }
  }
  save(arguments.size() == 1);
  for (const std::string& error : report.errors) cli::report(error);
  return report.errors.empty() ? 0 : cli::kFailure;
}

}  // namespace
}  // namespace lsys::card

int main(int argc, char** argv) {
  return lsys::cli::run_program(argc, argv, lsys::card::measure_aims);
}
