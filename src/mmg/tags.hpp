#pragma once

#include <string>

#include "mmg/settings.hpp"

/// Mmg's rules on the references of regions.
namespace anisotet::mmg {

/// Undoes an earlier cut: merges the regions that are to be parted anew, or with lssurf the
/// triangles, and drops the lines and triangles between them.
LevelSet prepare_cut(Mesh& mesh, const Settings& settings, const std::string& field);

void keep_subdomain(Mesh& mesh, int region);

}  // namespace anisotet::mmg
