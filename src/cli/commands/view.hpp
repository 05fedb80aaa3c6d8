// `lsys view` and `lsys serve`. The programs that they turn into read these arguments too.
#pragma once

#include <string>
#include <vector>

#include "cli/request.hpp"

namespace lsys::cli {

struct ViewArguments {
  Request request;
  std::string screenshot;

  void declare(const Flags& flags);
};

struct ServeArguments {
  Request request;
  std::optional<int> port;

  void declare(const Flags& flags);
};

/// Where no system is named, it takes a bundled one to start with, and returns true.
bool take_first_choice(Request& request);

/// Hands the command line to lsys-view, or says why there can be no window.
[[noreturn]] void open_viewer(const Request& request, const std::vector<std::string>& arguments,
                              bool needs_display = true);

}  // namespace lsys::cli
