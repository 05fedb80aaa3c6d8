#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/request.hpp"
#include "grammar/text.hpp"
#include "readers/json_writer.hpp"

namespace lsys::cli {
namespace {

struct InfoArguments {
  Request request;
  bool json = false;
};

std::string_view in_words(const BackendChoice& choice) {
  return choice.backend == Backend::automatic ? "cuda, or else cpu" : backend_name(choice.backend);
}

// Written by hand, since JSON libraries stop at 64-bit integers.
std::string as_json(const Job& job, const Info& info) {
  const System& system = job.system();
  const PlanText plan = describe(job.plan(), job.rules());
  const BackendChoice choice = job.backend_choice();
  const std::string bounds = info.bounds ? fmt::format(R"({{"min": [{}], "max": [{}]}})",
                                                       fmt::join(info.bounds->min, ", "),
                                                       fmt::join(info.bounds->max, ", "))
                                         : "null";
  return fmt::format(
      R"({{"name": {}, "iterations": {}, "angle": {}, "stochastic": {}, "seed": {}, )"
      R"("symbols": {}, "segments": {}, "max_depth": {}, "bounds": {}, "route": {}, )"
      R"("picture": {}, "backend": {}, "backend_rule": {}{}{}}})"
      "\n",
      json_string(system.name), generation_of(system), system.angle, job.rules().is_stochastic(),
      job.options().seed, info.symbols, info.segments, info.max_depth, bounds,
      json_string(plan.route), json_string(plan.picture), json_string(in_words(choice)),
      json_string(choice.rule),
      job.rules().has_variants() ? fmt::format(R"(, "variants": {})", system.variants) : "",
      info.note.empty() ? "" : R"(, "note": )" + json_string(info.note));
}

std::string as_text(const Job& job, const Info& info) {
  const System& system = job.system();
  const PlanText plan = describe(job.plan(), job.rules());
  const BackendChoice choice = job.backend_choice();
  std::string text;
  const auto row = [&](std::string_view label, const auto& value) {
    text += fmt::format("{:<12}{}\n", label, value);
  };
  row("name", printable(system.name));
  row("iterations", generation_of(system));
  row("angle", system.angle);
  if (job.rules().is_stochastic()) row("seed", job.options().seed);
  if (job.rules().has_variants()) row("variants", system.variants);
  row("symbols", info.symbols);
  row("segments", info.segments);
  row("max depth", info.max_depth);
  if (!info.bounds) row("bounds", info.note.empty() ? "none" : "unknown");
  for (std::size_t axis = 0; info.bounds && axis < info.bounds->min.size(); ++axis) {
    row(std::string_view("xyz").substr(axis, 1),
        fmt::format("{:.15g} to {:.15g}", info.bounds->min[axis], info.bounds->max[axis]));
  }
  row("route", plan.route);
  row("picture", plan.picture);
  row("back end", in_words(choice));
  row("chosen by", choice.rule);
  return text;
}

Run declare_info(const Flags& flags) {
  const auto given = std::make_shared<InfoArguments>();
  flags.toggle("--json", "Print one JSON object", given->json);
  given->request.declare(flags);
  return [given](const auto& /*arguments*/) {
    return given->request.with_job(Answer::sizes, [&](Job& job) {
      const Info info = job.info();
      print(given->json ? as_json(job, info) : as_text(job, info));
      if (!info.note.empty()) job.warn(info.note);
    });
  };
}

}  // namespace

const Command kInfo{"info", "Print sizes and bounds, without writing the figure",
                    "  lsys info dragon -n 60\n"
                    "  lsys info stochastic_plant --seed 7 --json",
                    declare_info};

}  // namespace lsys::cli
