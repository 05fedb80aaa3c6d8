// What `lsys view` turns into, and what `lsys doctor` asks about graphics.
#include <fmt/format.h>

#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/commands/findings.hpp"
#include "cli/commands/view.hpp"
#include "cli/console.hpp"
#include "export/format.hpp"
#include "grammar/source_map.hpp"
#include "viewer/gl/graphics_check.hpp"
#include "viewer/window/viewer.hpp"

namespace lsys::cli {
namespace {

constexpr std::uint32_t kLargestWindow = 16384;

int report_graphics(Findings findings) {
  std::unique_ptr<Surface> surface;
  try {
    surface = open_unseen_surface(64, 64);
  } catch (const Error& error) {
    findings.skip("opengl", error.what());
    return findings.status;
  }
  Findings::state("opengl", describe_opengl());
  const char* part = "frames";
  try {
    Findings::pass(part, check_frames(*surface));
    part = "interop";
    const InteropVerdict verdict =
        cuda_status().usable ? check_interop() : InteropVerdict{false, "there is no usable GPU"};
    verdict.is_direct ? Findings::pass(part, verdict.text) : findings.skip(part, verdict.text);
  } catch (const Error& error) {
    findings.fail(part, error.what());
  }
  return findings.status;
}

void show(ViewArguments& given) {
  const bool lets_choose = given.screenshot.empty() && take_first_choice(given.request);
  const System system = given.request.system();
  const Options options = given.request.options();
  View view = given.request.output("", "").view;
  check_view(view);
  check_plants(options, kPngFormat);
  if (std::max(view.width, view.height) > kLargestWindow) {
    throw InputError(fmt::format("--size: a window has at most {} pixels a side", kLargestWindow));
  }
  const Job checked(system, options);  // Bad input is better reported without a window.
  if (!given.screenshot.empty()) {
    static_cast<void>(OutputFile(given.screenshot, inputs_of(system)));
    return save_screenshot(system, options, view, given.screenshot);
  }
  if (view.height == 0) {
    if (view.width == View{}.width) view.width = 1280;
    view.height = std::max(view.width * 5 / 8, 1U);
  }
  Viewer viewer(system, options, view, given.request.output("", ""));
  if (lets_choose) viewer.offer_bundled_systems();
  viewer.run();
}

Run declare_window(const Flags& flags) {
  const auto given = std::make_shared<ViewArguments>();
  given->declare(flags);
  return [given](const auto& /*arguments*/) {
    show(*given);
    return 0;
  };
}

}  // namespace
}  // namespace lsys::cli

int main(int argc, char** argv) {
  using namespace lsys::cli;
  return run_program(argc, argv, [](const std::vector<std::string>& arguments) {
    if (arguments.size() == 2 && arguments[0] == "--doctor")
      return report_graphics(Findings(arguments[1] == "strict"));
    return run_command({kView.name, kView.summary, kView.examples, declare_window}, arguments);
  });
}
