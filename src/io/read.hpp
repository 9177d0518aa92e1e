#pragma once

#include "anisotet/io.hpp"
#include "io/gmsh/program.hpp"
#include "mesh/clean.hpp"

namespace anisotet {

/// The public read_mesh mends a tangled mesh. One that is to be judged must be taken as it is.
/// `neighbours`, if given, receives the mesh's tet_neighbours().
MeshFile read_mesh(const std::filesystem::path& path, const std::filesystem::path& metric_file,
                   Tangles tangles, std::vector<Tet>* neighbours = nullptr);

/// Whether it is a .geo or STEP file.
bool is_model(const std::filesystem::path& path);
MeshFile mesh_model(const std::filesystem::path& path, Curvature curvature);

/// Without the fields beside a Medit file. `found` tells which of the file's vertices are left.
MeshFile read_mesh_alone(const std::filesystem::path& path, Cleaning& found);

/// The files that a .pvtu file lists.
std::vector<std::filesystem::path> pieces_of(const std::filesystem::path& path);

}  // namespace anisotet
