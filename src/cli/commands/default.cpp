#include <array>
#include <filesystem>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/commands/view.hpp"
#include "grammar/text.hpp"
#include "job/outputs.hpp"

namespace lsys::cli {
namespace {

struct DefaultArguments {
  ViewArguments view;
  std::string stem;
};

Run declare_default(const Flags& flags) {
  const auto given = std::make_shared<DefaultArguments>();
  given->view.declare(flags);
  flags.text("OUT", "", "The path of both files, without an extension", given->stem);
  return [given](const auto& arguments) {
    auto& [request, screenshot] = given->view;
    std::string& stem = given->stem;
    if (request.has_inline_system() && stem.empty()) stem.swap(request.file);
    if (stem.empty()) open_viewer(request, arguments);
    if (!screenshot.empty()) throw InputError("--screenshot takes the place of OUT");
    if (stem == "-" || !std::filesystem::path(stem).has_filename()) {
      throw InputError(in_quotes(stem) + " cannot take .txt and .svg; write such as out/plant");
    }
    const std::array outputs{request.output(stem + ".txt", "txt"),
                             request.output(stem + ".svg", "svg")};
    return request.with_job(Answer::output, [&](Job& job) { export_outputs(job, outputs); });
  };
}

}  // namespace

const Command kDefault{"", "Write the word to OUT.txt and the picture to OUT.svg",
                       "  lsys plant_01 out/plant", declare_default};

}  // namespace lsys::cli
