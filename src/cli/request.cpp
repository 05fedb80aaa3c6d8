#include "cli/request.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/console.hpp"
#include "cli/progress_bar.hpp"

namespace lsys::cli {

System Request::system() const {
  System system = read(file, warnings(quiet));
  apply_to(system);
  return system;
}

Options Request::options() const {
  Options options = FlagValues::options();
  options.warn = warnings(quiet);
  // The seed is printed even with --quiet, since there is no way to find it out later.
  if (has_random_seed()) report(fmt::format("seed {}", options.seed));
  return options;
}

int Request::with_job(Answer answer, const std::function<void(Job&)>& work,
                      const std::string& result_path) const {
  const bool shares_terminal = result_path == "-" && isatty(STDOUT_FILENO) != 0;
  const System given = system();
  Options shown = options();
  shown.progress = progress_bar(quiet || shares_terminal);
  with_recovery(shown, [&](const Options& attempt) {
    Job job(given, attempt, answer);
    work(job);
  });
  return 0;
}

}  // namespace lsys::cli
