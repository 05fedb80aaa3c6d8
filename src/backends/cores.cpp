#include "backends/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <string>
#include <thread>

namespace lsys {
namespace {

namespace fs = std::filesystem;

/// Calls `visit(folder, is_version_2)` for the process's control group and for each above it. A
/// container may see its own group at the top.
void for_each_group(const fs::path& root, const std::string& controller,
                    const std::function<void(const fs::path&, bool)>& visit) {
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 &&
        (',' + controllers + ',').find(',' + controller + ',') == std::string::npos)
      continue;
    fs::path folder = root / "sys/fs/cgroup" / (is_version_2 ? "" : controller);
    visit(folder, is_version_2);
    for (const auto& name : fs::path(path).relative_path()) visit(folder /= name, is_version_2);
  }
}

/// The number that a file starts with, or that follows `key` at the start of a line. Else 0.
double number_in(const fs::path& path, std::string_view key = "") {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) std::getline(file, word);
  double number = 0;
  file >> number;
  return number;
}

}  // namespace

std::optional<unsigned> quota_in_cores(const fs::path& root) {
  double cores = HUGE_VAL;
  for_each_group(root, "cpu", [&](const fs::path& folder, bool is_version_2) {
    double time = number_in(folder / "cpu.cfs_quota_us");
    double period = number_in(folder / "cpu.cfs_period_us");
    if (is_version_2) std::ifstream(folder / "cpu.max") >> time >> period;
    if (time > 0 && period > 0) cores = std::min(cores, time / period);
  });
  if (cores > CPU_SETSIZE) return std::nullopt;
  return static_cast<unsigned>(std::ceil(cores));
}

double free_bytes(const fs::path& root) {
  double room = 1024 * number_in(root / "proc/meminfo", "MemAvailable:");
  if (room == 0) room = HUGE_VAL;
  for_each_group(root, "memory", [&](const fs::path& folder, bool is_version_2) {
    const double limit =
        number_in(folder / (is_version_2 ? "memory.max" : "memory.limit_in_bytes"));
    if (limit == 0) return;
    const double taken =
        number_in(folder / (is_version_2 ? "memory.current" : "memory.usage_in_bytes"));
    const double cached = number_in(folder / "memory.stat", "active_file") +
                          number_in(folder / "memory.stat", "inactive_file");
    room = std::min(room, limit - taken + cached);
  });
  return room;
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
