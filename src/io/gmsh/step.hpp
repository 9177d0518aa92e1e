#pragma once

#include <filesystem>

#include "io/gmsh/program.hpp"

namespace anisotet {

/// Meshes the solids of a STEP file, in the file's own unit. Solids that touch share their faces.
/// Regions and tags are Gmsh's numbers of the solids and faces, and their names are groups.
Draft mesh_step_file(const std::filesystem::path& path, const ModelMeshing& meshing = {});

}  // namespace anisotet
