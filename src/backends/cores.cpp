#include "backends/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>

namespace lsys {
namespace {

/// Infinite without one. Version 2 of control groups has both numbers in one file.
double quota_of_group(const std::filesystem::path& folder, bool is_version_2) {
  double time = 0;
  double period = 0;
  if (is_version_2) {
    std::ifstream(folder / "cpu.max") >> time >> period;
  } else if (std::ifstream(folder / "cpu.cfs_quota_us") >> time; time > 0) {
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  return time > 0 && period > 0 ? time / period : HUGE_VAL;
}

}  // namespace

std::optional<unsigned> quota_in_cores(const std::filesystem::path& root) {
  double cores = HUGE_VAL;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 && (',' + controllers + ',').find(",cpu,") == std::string::npos) continue;
    // A container may see its own group at the top, so every level counts.
    std::filesystem::path folder = root / (is_version_2 ? "sys/fs/cgroup" : "sys/fs/cgroup/cpu");
    cores = std::min(cores, quota_of_group(folder, is_version_2));
    for (const auto& name : std::filesystem::path(path).relative_path())
      cores = std::min(cores, quota_of_group(folder /= name, is_version_2));
  }
  if (cores > CPU_SETSIZE) return std::nullopt;
  return static_cast<unsigned>(std::ceil(cores));
}

// TBB can tell too, but asking starts it up, which costs small jobs a millisecond.
unsigned allowed_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(std::thread::hardware_concurrency(), 1U);
}

unsigned usable_cores() {
  static const std::optional<unsigned> quota = quota_in_cores("/");
  return std::min(allowed_cores(), quota.value_or(CPU_SETSIZE));
}

}  // namespace lsys
