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
    if (given->screenshot.empty()) take_first_choice(given->request);
    open_viewer(given->request, arguments, given->screenshot.empty());
  };
}

Run declare_serve(const Flags& flags) {
  const auto given = std::make_shared<ServeArguments>();
  given->declare(flags);
  // The flags point into `given`, which must last until they are parsed.
  return [given](const auto& arguments) -> int { become("lsys-serve", arguments); };
}

}  // namespace

void ServeArguments::declare(const Flags& flags) {
  flags.value("--port", "N",
              "On the loopback address; 0 takes a free one (default 8765, or else a free one)",
              [this](const std::string& text) {
                const std::uint64_t number = read_whole_number(text);
                if (number > UINT16_MAX) throw InputError("a port is at most 65535");
                port = static_cast<int>(number);
              });
  request.declare_scatter(flags);
  request.declare(flags);
}

void ViewArguments::declare(const Flags& flags) {
  flags.text("--screenshot", "OUT.png", "Save the finished frame and exit; needs no display",
             screenshot);
  request.declare_scatter(flags);
  request.declare(flags);
}

bool take_first_choice(Request& request) {
  if (!request.file.empty() || request.has_inline_system()) return false;
  request.file = "cherry_tree";
  return true;
}

void open_viewer(const Request& request, const std::vector<std::string>& arguments,
                 bool needs_display) {
  if (const auto obstacle = window_obstacle(needs_display)) {
    request.system();  // A mistyped name deserves its own message.
    throw Error("cannot open a window: " + *obstacle +
                ". 'lsys render FILE -o OUT.png' needs none");
  }
  become(kWindowProgram, arguments);
}

const Command kView{"view", "Explore a system in a window; 'lsys FILE' does the same",
                    "  lsys view dragon -n 60 --shade path\n"
                    "  lsys view bush --size 800x600 --screenshot bush.png",
                    declare_view};

const Command kServe{"serve", "Explore a system in a browser, also through an ssh tunnel",
                     "  lsys serve bush_3d -n 30 --port 8765", declare_serve};

}  // namespace lsys::cli
