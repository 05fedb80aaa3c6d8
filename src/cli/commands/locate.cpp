#include "job/locate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/request.hpp"

namespace lsys::cli {
namespace {

struct LocateArguments {
  Request request;
  std::string segment;
  bool json = false;
};

Run declare_locate(const Flags& flags) {
  const auto given = std::make_shared<LocateArguments>();
  flags.toggle("--json", "Print one JSON object", given->json);
  given->request.declare(flags);
  flags.text("K", "", "A segment, counted from 0, or a share of them such as 37.5%",
             given->segment);
  return [given](const auto& /*arguments*/) {
    Request& request = given->request;
    if (given->segment.empty() && request.has_inline_system())
      std::swap(given->segment, request.file);
    if (given->segment.empty()) throw InputError("name a segment, as in 'lsys locate dragon 100'");
    return request.with_job(Answer::sizes, [&](Job& job) {
      const auto [segment, start, end] = locate_segment(job, given->segment);
      print(given->json ? fmt::format("{{\"segment\": {}, \"start\": [{}], \"end\": [{}]}}\n",
                                      segment, fmt::join(start, ", "), fmt::join(end, ", "))
                        : fmt::format("segment  {}\nstart    {}\nend      {}\n", segment,
                                      fmt::join(start, ","), fmt::join(end, ",")));
    });
  };
}

}  // namespace

const Command kLocate{"locate", "Print where one segment starts and ends",
                      "  lsys locate dragon -n 50 1000000000000\n"
                      "  lsys locate honda_tree -n 40 37.5% --json",
                      declare_locate};

}  // namespace lsys::cli
