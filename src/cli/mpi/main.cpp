#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "cli/mpi/world.hpp"

int main(int argc, char** argv) {
  using namespace lsys::cli;
  reserve_standard_streams();  // Before MPI opens its sockets.
  const World world;
  // Every rank would say the same, so the first speaks for all.
  set_muted(!world.is_first());
  return run_program(argc, argv, [&](const std::vector<std::string>& arguments) {
    const std::string name = arguments.empty() ? "" : arguments[0];
    if (name != "batch" && name != "render" && name != "animate") {
      const std::string usage =
          "usage: mpirun -n N lsys-mpi batch|render|animate ..., with the arguments of lsys";
      if (name != "--help" && name != "-h") throw lsys::InputError(usage);
      print(usage +
            "\n\nExamples:\n  mpirun -n 4 --bind-to none lsys-mpi render bush -n 7 -o bush.npy\n");
      return 0;
    }
    Command command = name == "batch" ? kBatch : name == "render" ? kRender : kAnimate;
    const auto declare = name == "batch"    ? declare_mpi_batch
                         : name == "render" ? declare_mpi_render
                                            : declare_mpi_animate;
    command.declare = [&](const lsys::Flags& flags) { return declare(world, flags); };
    try {
      return run_command(command, {arguments.begin() + 1, arguments.end()});
    } catch (const FailedElsewhere& failure) {
      return failure.status;
    }
  });
}
