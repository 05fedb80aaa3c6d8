// `lsys render`: lsys-mpi reads the same arguments.
#pragma once

#include <string>

#include "cli/request.hpp"

namespace lsys::cli {

struct RenderArguments {
  Request request;
  std::string path;
  std::string format;

  void declare(const Flags& flags);
  Output output() const;
};

}  // namespace lsys::cli
