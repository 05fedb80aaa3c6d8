#include "backends/cores.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

namespace lsys {
namespace {

using Files = std::map<std::string, std::string>;

auto read_from(const Files& files, const auto& read) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("lsys-cores-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const auto found = read(root);
  fs::remove_all(root);
  return found;
}

std::optional<unsigned> quota_with(const Files& files) { return read_from(files, quota_in_cores); }

TEST(FreeMemory, TheLimitOfAContainerCounts) {
  Files files{{"proc/meminfo", "MemTotal: 5000 kB\nMemAvailable: 1000 kB"}};
  EXPECT_EQ(read_from(files, free_bytes), 1024000);
  files.insert({{"proc/self/cgroup", "0::/a/b"},
                {"sys/fs/cgroup/a/memory.max", "9000"},
                {"sys/fs/cgroup/a/memory.current", "5000"},
                {"sys/fs/cgroup/a/memory.stat", "anon 7\ninactive_file 300"},
                {"sys/fs/cgroup/a/b/memory.max", "max"}});
  EXPECT_EQ(read_from(files, free_bytes), 4300);
}

TEST(Cores, TheTightestQuotaOnTheWayUpCounts) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "0::/a/b"},
                        {"sys/fs/cgroup/cpu.max", "800000 100000"},
                        {"sys/fs/cgroup/a/cpu.max", "250000 100000"},
                        {"sys/fs/cgroup/a/b/cpu.max", "max 100000"}}),
            3U);
}

TEST(Cores, AContainerOfVersion1SeesItsGroupAtTheTop) {
  EXPECT_EQ(quota_with({{"proc/self/cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/docker/1"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000"},
                        {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}),
            1U);
}

TEST(Cores, ThereMayBeNoQuota) {
  EXPECT_EQ(quota_with({}), std::nullopt);
  EXPECT_EQ(
      quota_with({{"proc/self/cgroup", "1:cpu:/"}, {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1"}}),
      std::nullopt);
}

}  // namespace
}  // namespace lsys
