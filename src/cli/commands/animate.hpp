// `lsys animate`: lsys-mpi reads the same arguments.
#pragma once

#include <memory>
#include <string>

#include "cli/request.hpp"
#include "film/film.hpp"

namespace lsys::cli {

struct AnimateArguments {
  Request request;
  Animation animation;
  std::string path;

  void declare(const Flags& flags);
  std::unique_ptr<Film> make_film(const Options& options, const Tuning& tuning = {}) const;
};

}  // namespace lsys::cli
