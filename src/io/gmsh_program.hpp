#pragma once

#include <filesystem>
#include <string_view>

#include "io/draft.hpp"

namespace anisotet {

/// Meshes a .geo file with the gmsh program: the one that ANISOTET_GMSH names, or else the one on
/// the PATH. Throws InputError with Gmsh's own error lines if it fails, or if it is not installed.
Draft run_gmsh(const std::filesystem::path& path);

/// The same for the text of a script, with the mesh cleaned. Messages call the script `name`.
MeshFile mesh_geo_script(std::string_view script, std::string_view name);

}  // namespace anisotet
