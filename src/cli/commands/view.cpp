#include "cli/commands/view.hpp"

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/viewer_process.hpp"

namespace lsys::cli {
namespace {

Run declare_view(const Flags& flags) {
  const auto given = std::make_shared<ViewArguments>();
  given->declare(flags);
  return [given](const auto& arguments) -> int {
    given->take_first_choice();
    open_viewer(given->request, arguments, given->screenshot.empty());
  };
}

}  // namespace

void ViewArguments::declare(const Flags& flags) {
  flags.text("--screenshot", "OUT.png", "Save the finished frame and exit; needs no display",
             screenshot);
  request.declare_scatter(flags);
  request.declare(flags);
}

bool ViewArguments::take_first_choice() {
  if (!request.file.empty() || request.has_inline_system() || !screenshot.empty()) return false;
  request.file = "cherry_tree";
  return true;
}

void open_viewer(const Request& request, const std::vector<std::string>& arguments,
                 bool needs_display) {
  if (const auto obstacle = viewer_obstacle(needs_display)) {
    request.system();  // A mistyped name deserves its own message.
    throw Error("cannot open a window: " + *obstacle +
                ". 'lsys render FILE -o OUT.png' needs none");
  }
  become_viewer(arguments);
}

const Command kView{"view", "Explore a system in a window; 'lsys FILE' does the same",
                    "  lsys view dragon -n 60 --shade path\n"
                    "  lsys view bush --size 800x600 --screenshot bush.png",
                    declare_view};

}  // namespace lsys::cli
