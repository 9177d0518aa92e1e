#pragma once

#include <filesystem>
#include <string_view>

#include "anisotet/io.hpp"

namespace anisotet {

/// Meshes a .geo file with the gmsh program: the one that ANISOTET_GMSH names, or else the one on
/// the PATH. Throws InputError with Gmsh's own error lines if it fails, or if it is not installed.
MeshFile mesh_geo_file(const std::filesystem::path& path);

/// The same for the text of a script. Messages call it `name`.
MeshFile mesh_geo_script(std::string_view script, std::string_view name);

}  // namespace anisotet
