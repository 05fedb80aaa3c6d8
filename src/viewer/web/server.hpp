// The viewer for a browser. See docs/viewer.md.
#pragma once

#include <functional>
#include <optional>

#include "viewer/web/tab.hpp"

namespace lsys {

/// Listens on the loopback address until the process ends. It tells `announce` the address to open,
/// with its token. Without a `port` it tries the usual one, and then any.
void serve(const Served& served, std::optional<int> port,
           const std::function<void(const std::string& address, int port)>& announce);

}  // namespace lsys
