#include "backends/cores.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

namespace lsys {
namespace {

std::optional<unsigned> quota_with(const std::map<std::string, std::string>& files) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("lsys-cores-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const std::optional<unsigned> quota = quota_in_cores(root);
  fs::remove_all(root);
  return quota;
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
