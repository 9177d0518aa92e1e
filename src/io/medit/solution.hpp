#pragma once

#include <filesystem>
#include <vector>

#include "core/team.hpp"
#include "io/draft.hpp"

namespace anisotet {

/// The .sol or .solb file that is read with a Medit mesh. Empty if there is none.
std::filesystem::path fields_file_beside(const std::filesystem::path& mesh_path);

// On a team, each rank has its slice of the vertices and of the tetrahedra, and gets theirs.

/// Adds the fields of the .sol or .solb file beside a Medit mesh, unless that is its metric.
/// The user did not ask for that file, so a fault in it is only a warning.
void add_fields_beside(const std::filesystem::path& mesh_path,
                       const std::filesystem::path& metric_path, Draft& draft,
                       Team& team = Team::alone());

/// Reads the metric for a mesh that had `points_in_file` vertices before cleaning.
void add_metric(const std::filesystem::path& path, std::size_t points_in_file,
                const std::vector<Index>& kept_points, MeshFile& file, Team& team = Team::alone());

}  // namespace anisotet
