#pragma once

#include <string>

#include "mmg/settings.hpp"

/// Mmg's rules on which faces and edges a mesh lists, and with which references.
namespace anisotet::mmg {

/// Undoes an earlier cut: merges the regions that are to be parted anew, and drops its lines.
LevelSet prepare_cut(Mesh& mesh, const Settings& settings, const std::string& field);
/// The same merging for the triangles, where only they are cut.
void merge_surfaces(Mesh& mesh, const Settings& settings, LevelSet& level_set);

/// Lists every face on the boundary or between regions. Without `opnbdy`, other faces are dropped
/// unless they are required.
void list_surfaces(Mesh& mesh, const Settings& settings, std::vector<std::string>& warnings);

/// Lists the edges where two triangles meet at a sharp angle.
void list_ridges(Mesh& mesh, const Settings& settings);

void keep_subdomain(Mesh& mesh, int region);

}  // namespace anisotet::mmg
