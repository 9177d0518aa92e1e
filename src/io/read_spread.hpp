#pragma once

#include "anisotet/io.hpp"
#include "core/team.hpp"

namespace anisotet {

/// A file of this size, with its pieces, is better read in parts than whole.
inline constexpr std::uintmax_t kLargeFile = 8'000'000;

bool is_large_mesh(const std::filesystem::path& path, std::uintmax_t large = kLargeFile);

/// As read_mesh, but the mesh comes spread over the team. A large Medit file, or a .pvtu file with
/// global point numbers, is read in parts unless it needs mending. The leader reads any other.
MeshFile read_spread(Team& team, const std::filesystem::path& path,
                     const std::filesystem::path& metric_file = {},
                     std::vector<Tet>* neighbours = nullptr, std::uintmax_t large = kLargeFile);

}  // namespace anisotet
