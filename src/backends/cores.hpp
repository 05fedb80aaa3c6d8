// How many cores a process can keep busy, and how much memory it can take.
#pragma once

#include <filesystem>
#include <optional>

namespace lsys {

/// Those that it may run on.
unsigned allowed_cores();

/// The same, within the quota of its control group.
unsigned usable_cores();

/// The tightest quota of its control group and those above, rounded up. `root` holds proc and sys.
std::optional<unsigned> quota_in_cores(const std::filesystem::path& root);

/// The least that the machine and each of those groups have left.
double free_bytes(const std::filesystem::path& root);

}  // namespace lsys
