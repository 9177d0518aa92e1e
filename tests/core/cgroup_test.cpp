#include "core/cgroup.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <map>

#include "io/temporary_folder.hpp"

namespace anisotet {
namespace {

double limit_with(const std::map<std::string, std::string>& files) {
  const TemporaryFolder root;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  return cgroup_memory_limit(root.path());
}

// The files are laid out as in cgroups(7) and proc(5).
TEST(Cgroup, TakesTheLeastLimitAboveTheProcessInVersion2) {
  EXPECT_EQ(limit_with({{"proc/self/mountinfo",
                         "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                         "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n"},
                        {"proc/self/cgroup", "0::/system.slice/job_7/step_0\n"},
                        {"sys/fs/cgroup/system.slice/memory.max", "9000\n"},
                        {"sys/fs/cgroup/system.slice/job_7/memory.max", "4000\n"},
                        {"sys/fs/cgroup/system.slice/job_7/step_0/memory.max", "max\n"},
                        {"sys/fs/cgroup/system.slice/job_8/memory.max", "10\n"}}),
            4000);
}

TEST(Cgroup, FindsTheMemoryControllerOfVersion1) {
  EXPECT_EQ(limit_with({{"proc/self/mountinfo",
                         "30 24 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
                         "31 24 0:28 / /cg/mem rw - cgroup cgroup rw,memory\n"},
                        {"proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/job_7\n0::/\n"},
                        {"cg/mem/memory.limit_in_bytes", "9223372036854771712\n"},
                        {"cg/mem/other/memory.limit_in_bytes", "10\n"},
                        {"cg/mem/slurm/job_7/memory.limit_in_bytes", "3000\n"}}),
            3000);
}

TEST(Cgroup, FollowsAMountThatShowsOnlyAContainer) {
  EXPECT_EQ(
      limit_with({{"proc/self/mountinfo", "31 24 0:28 /box/a /cg rw - cgroup cgroup rw,memory\n"},
                  {"proc/self/cgroup", "4:memory:/box/a/inner\n"},
                  {"cg/inner/memory.stat", "cache 5\nhierarchical_memory_limit 2000\n"}}),
      2000);
  EXPECT_TRUE(std::isinf(limit_with({})));
}

}  // namespace
}  // namespace anisotet
