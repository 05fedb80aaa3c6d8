#include <memory>

#include "cli/commands.hpp"
#include "cli/request.hpp"
#include "export/export.hpp"

namespace lsys::cli {
namespace {

struct RenderArguments {
  Request request;
  std::string path;
  std::string format;
};

Run declare_render(const Flags& flags) {
  const auto given = std::make_shared<RenderArguments>();
  flags.text("-o,--output", "OUT", "The file to write, or - for standard output", given->path);
  flags.text("--format", "F", "svg, png, npy or txt (default: OUT's extension)", given->format);
  given->request.declare(flags);
  return [given](const auto& /*arguments*/) {
    if (given->path.empty()) throw InputError("name the file to write, as in -o picture.png");
    const Output output = given->request.output(given->path, given->format);
    return given->request.with_job([&](Job& job) { export_outputs(job, {&output, 1}); });
  };
}

}  // namespace

const Command kRender{"render", "Write a picture or the segments",
                      "  lsys render dragon -n 60 --shade path -o dragon.png\n"
                      "  lsys render --axiom F --rule 'F=F+F--F+F' --angle 60 -o koch.svg\n"
                      "  lsys render bush --precision single -o bush.npy",
                      declare_render};

}  // namespace lsys::cli
