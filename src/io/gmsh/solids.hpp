#pragma once

#include <filesystem>

#include "io/gmsh/program.hpp"

namespace anisotet {

/// Fills a closed STL surface, whose facets stay. Each body is a region, and a shell inside one is
/// a cavity. The tags count the file's `solid` sections. Throws InputError for an open surface.
Draft mesh_stl_file(const std::filesystem::path& path);

}  // namespace anisotet
