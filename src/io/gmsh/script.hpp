#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/gmsh/program.hpp"

namespace anisotet {

/// A script as Gmsh must get it: with no byte-order mark, not in UTF-16, and with no Exit.
std::string script_for_gmsh(std::string_view bytes);

/// Meshes a user's .geo file with the gmsh program. Throws InputError if that fails.
Draft mesh_geo_file(const std::filesystem::path& path, const ModelMeshing& meshing = {});

/// The same for the text of a script, with the mesh cleaned. Messages call the script `name`.
MeshFile mesh_geo_script(std::string_view script, std::string_view name);

}  // namespace anisotet
