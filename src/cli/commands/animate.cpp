#include "cli/commands/animate.hpp"

#include "cli/commands/commands.hpp"
#include "cli/progress_bar.hpp"

namespace lsys::cli {
namespace {

Run declare_animate(const Flags& flags) {
  const auto given = std::make_shared<AnimateArguments>();
  given->declare(flags);
  return [given](const auto& /*arguments*/) {
    Options options = given->request.options();
    options.progress = progress_bar(given->request.quiet);
    given->make_film(options)->write();
    return 0;
  };
}

}  // namespace

void AnimateArguments::declare(const Flags& flags) {
  flags.text("-o,--output", "OUT",
             "An .mp4, .webm or .gif, or numbered frames such as frames/%04d.png", path);
  flags.value("--frames", "N", "With both ends of each sweep (default 120)",
              [this](const std::string& text) {
                animation.frames = static_cast<std::uint32_t>(
                    std::min<std::uint64_t>(read_whole_number(text), UINT32_MAX));
              });
  flags.value("--fps", "N", "Frames a second (default 30)",
              [this](const std::string& text) { animation.fps = read_number(text); });
  flags.value("--reveal", "FROM:TO",
              "The share of the segments drawn, in the word's order, such as 0:1",
              [this](const std::string& text) { animation.sweeps.emplace_back("reveal", text); });
  flags.toggle("--fixed-view", "One view for all frames, which holds them all",
               animation.fixes_view);
  flags.toggle("--skip-existing", "Resume: leave the numbered frames that are up to date",
               animation.skips_existing);
  request.declare_with_ends(flags, animation);
}

std::unique_ptr<Film> AnimateArguments::make_film(const Options& options,
                                                  const Tuning& tuning) const {
  if (path.empty()) throw InputError("name the film to write, as in -o film.mp4");
  return std::make_unique<Film>(request.system(), animation, request.output(path, ""), options,
                                tuning);
}

const Command kAnimate{
    "animate", "Film growth, a zoom or a turntable",
    "  # -n, --angle, --set, --zoom, --scale, --center, --rotate, --camera, --eye, --look-at,\n"
    "  # --perspective, --sun and --line-width take FROM:TO.\n"
    "  lsys animate bush_3d -n 1:8 --camera 0,15:360,15 --frames 240 -o bush.mp4\n"
    "  lsys animate dragon -n 200 --at 0 --zoom 1:1e28 --frames 900 -o frames/%04d.png\n"
    "  lsys animate koch_island --reveal 0:1 -o koch.gif",
    declare_animate};

}  // namespace lsys::cli
