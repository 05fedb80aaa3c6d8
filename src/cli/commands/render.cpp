#include "cli/commands/render.hpp"

#include <memory>

#include "cli/commands/commands.hpp"
#include "export/format.hpp"
#include "job/outputs.hpp"

namespace lsys::cli {
namespace {

Run declare_render(const Flags& flags) {
  const auto given = std::make_shared<RenderArguments>();
  given->declare(flags);
  return [given](const auto& /*arguments*/) {
    const Output output = given->output();
    return given->request.with_job(
        Answer::output,
        [&](Job& job) {
          export_outputs(job, {&output, 1});
        },
        output.path);
  };
}

}  // namespace

void RenderArguments::declare(const Flags& flags) {
  flags.text("-o,--output", "OUT", "The file to write, or - for standard output", path);
  flags.text("--format", "F", format_names() + " (default: OUT's extension)", format);
  request.declare_range(flags);
  request.declare_scatter(flags);
  request.declare_arrays(flags);
  request.declare(flags);
}

Output RenderArguments::output() const {
  if (path.empty()) throw InputError("name the file to write, as in -o picture.png");
  return request.output(path, format);
}

const Command kRender{"render", "Write a picture or the segments",
                      "  lsys render dragon -n 60 --shade path -o dragon.png\n"
                      "  lsys render --axiom F --rule 'F=F+F--F+F' --angle 60 -o koch.svg\n"
                      "  lsys render bush --precision single -o bush.npy\n"
                      "  lsys render stochastic_plant --seed 1:1000 -o plants.npz",
                      declare_render};

}  // namespace lsys::cli
