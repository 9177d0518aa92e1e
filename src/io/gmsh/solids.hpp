#pragma once

#include <filesystem>

#include "io/gmsh/program.hpp"

namespace anisotet {

/// Meshes the solids of a STEP file, in the file's own unit. Solids that touch share their faces.
/// Regions and tags are Gmsh's numbers of the solids and faces.
Draft mesh_step_file(const std::filesystem::path& path, Curvature curvature = Curvature::facets);

/// Fills a closed STL surface, whose facets stay. Each body is a region, and a shell inside one is
/// a cavity. The tags count the file's `solid` sections. Throws InputError for an open surface.
Draft mesh_stl_file(const std::filesystem::path& path);

}  // namespace anisotet
