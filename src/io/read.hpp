#pragma once

#include "anisotet/io.hpp"
#include "io/gmsh/model.hpp"
#include "mesh/clean.hpp"

namespace anisotet {

/// The public read_mesh mends a tangled mesh. One that is to be judged must be taken as it is.
/// `neighbours`, if given, receives the mesh's tet_neighbours().
MeshFile read_mesh(const std::filesystem::path& path, const std::filesystem::path& metric_file,
                   Tangles tangles, std::vector<Tet>* neighbours = nullptr);

/// As the public read_mesh, with what a file of 10-node elements says of its curves.
ShapedFile read_shaped(const std::filesystem::path& path);

/// Without the fields beside a Medit file. `found` tells which of the file's vertices are left.
MeshFile read_mesh_alone(const std::filesystem::path& path, Cleaning& found);

/// The files that a .pvtu file lists.
std::vector<std::filesystem::path> pieces_of(const std::filesystem::path& path);

}  // namespace anisotet
