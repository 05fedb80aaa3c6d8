#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/request.hpp"
#include "job/outputs.hpp"
#include "request/values.hpp"

namespace lsys::cli {
namespace {

struct ExpandArguments {
  Request request;
  std::string path = "-";
  Range range;
  bool is_interpreted = false;
};

Run declare_expand(const Flags& flags) {
  const auto given = std::make_shared<ExpandArguments>();
  flags.text("-o,--output", "OUT", "Default: standard output", given->path);
  flags.value("--range", "FROM:TO", "Only these symbols, counted from 0, without TO",
              [given](const std::string& text) { given->range = read_range(text); });
  flags.toggle("--interpreted", "The word after the homomorphism", given->is_interpreted);
  given->request.declare(flags);
  return [given](const auto& /*arguments*/) {
    return given->request.with_job(
        given->is_interpreted ? Answer::interpreted_word : Answer::word,
        [&](Job& job) { export_word(job, given->path, given->range); }, given->path);
  };
}

}  // namespace

const Command kExpand{
    "expand", "Print the word",
    "  lsys expand algae -n 5\n"
    "  lsys expand dragon -n 100 --range 100000000000000000000:100000000000000000040",
    declare_expand};

}  // namespace lsys::cli
