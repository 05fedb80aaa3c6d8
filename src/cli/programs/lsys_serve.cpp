// What `lsys serve` turns into.
#include <fmt/format.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/commands/view.hpp"
#include "cli/console.hpp"
#include "export/format.hpp"
#include "viewer/web/server.hpp"

namespace lsys::cli {
namespace {

void serve_with(ServeArguments& given) {
  const bool lets_choose = take_first_choice(given.request);
  const Request& request = given.request;
  const Served served{request.system(), request.options(), lets_choose, request.output("", ""),
                      request.has_size()};
  check_view(served.exports.view);
  check_plants(served.options, kPngFormat);
  static_cast<void>(
      Job(served.origin.system, served.options));  // Bad input is better reported here.
  serve(served, given.port, [&](const std::string& address, int port) {
    print(address + "\n");
    if (!given.request.quiet)
      report(fmt::format(
          "from another machine, first run: ssh -N -L {0}:127.0.0.1:{0} THIS_HOST. Ctrl+C stops it",
          port));
  });
}

Run declare_server(const Flags& flags) {
  const auto given = std::make_shared<ServeArguments>();
  given->declare(flags);
  return [given](const auto& /*arguments*/) {
    serve_with(*given);
    return 0;
  };
}

}  // namespace
}  // namespace lsys::cli

int main(int argc, char** argv) {
  using namespace lsys::cli;
  return run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    return run_command({kServe.name, kServe.summary, kServe.examples, declare_server}, arguments);
  });
}
