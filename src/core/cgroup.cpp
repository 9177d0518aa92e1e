#include "core/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>
#include <string>
#include <vector>

namespace anisotet {
namespace {

namespace fs = std::filesystem;

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

bool lists_memory(const std::string& names) {
  return ("," + names + ",").find(",memory,") != std::string::npos;
}

/// From lines such as "0::/user.slice" in version 2, and "4:memory:/slurm/job_7" in version 1.
fs::path own_group(const fs::path& root, bool version_2) {
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string number, names, path; std::getline(lines, number, ':') &&
                                        std::getline(lines, names, ':') &&
                                        std::getline(lines, path);) {
    if (version_2 ? names.empty() : lists_memory(names)) return path;
  }
  return "/";
}

double limit_in(const fs::path& group, bool version_2) {
  double least = kNoLimit;
  // Version 1 also tells the limit of the groups above, which may be out of sight.
  if (!version_2) {
    std::ifstream figures(group / "memory.stat");
    std::string name;
    for (double value = 0; figures >> name >> value;) {
      if (name == "hierarchical_memory_limit") least = value;
    }
  }
  double bytes = 0;
  std::ifstream file(group / (version_2 ? "memory.max" : "memory.limit_in_bytes"));
  return file >> bytes ? std::min(least, bytes) : least;
}

/// A container's mount shows only the groups from `top` down.
double limit_along(fs::path folder, const fs::path& top, const fs::path& group, bool version_2) {
  double least = limit_in(folder, version_2);
  for (const fs::path& step : group.lexically_relative(top)) {
    if (step == "..") break;
    least = std::min(least, limit_in(folder /= step, version_2));
  }
  return least;
}

}  // namespace

double cgroup_memory_limit(const fs::path& root) {
  constexpr std::size_t kTop = 3, kMountPoint = 4;
  double least = kNoLimit;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream in(line);
    const std::vector<std::string> words{std::istream_iterator<std::string>(in), {}};
    // After the dash come the file system's type, its source and its options.
    const auto dash = std::ranges::find(words, "-");
    if (dash - words.begin() <= long{kMountPoint} || words.end() - dash < 3) continue;
    const bool version_2 = dash[1] == "cgroup2";
    if (!version_2 && !(dash[1] == "cgroup" && lists_memory(words.back()))) continue;
    least = std::min(least, limit_along(root / fs::path(words[kMountPoint]).relative_path(),
                                        words[kTop], own_group(root, version_2), version_2));
  }
  return least;
}

}  // namespace anisotet
