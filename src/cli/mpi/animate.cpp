// The ranks take the numbered frames in turn.
#include "cli/commands/animate.hpp"

#include "cli/mpi/world.hpp"
#include "cli/progress_bar.hpp"

namespace lsys::cli {

Run declare_mpi_animate(const World& world, const Flags& flags) {
  const auto given = std::make_shared<AnimateArguments>();
  given->declare(flags);
  return [given, &world](const auto& /*arguments*/) {
    Options options = world.options(given->request);
    options.progress = progress_bar(given->request.quiet || !world.is_first());
    std::unique_ptr<Film> film;
    world.together([&] {
      if (given->request.file == "-")
        throw InputError("standard input reaches one rank only; name a file");
      film = given->make_film(options, world.tuning());
      if (!film->has_numbered_frames())
        throw InputError(
            "lsys-mpi animate writes numbered frames, such as frames/%04d.png; lsys writes films");
    });
    world.together([&] { film->write(world.rank(), world.size()); });
    return 0;
  };
}

}  // namespace lsys::cli
