#pragma once

#include <filesystem>

namespace anisotet {

/// The least limit on memory, in bytes, of this process's control group and of all above it, in
/// version 1 or 2. Infinite if there is none. /proc and the groups are looked for under `root`.
double cgroup_memory_limit(const std::filesystem::path& root = "/");

}  // namespace anisotet
