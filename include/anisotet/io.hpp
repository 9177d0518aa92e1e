#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// What reading a mesh file gives.
struct MeshFile {
  Mesh mesh;
  std::vector<Sym3> metric;  ///< One for each vertex, if a metric file was named.
  std::vector<std::string> warnings;
};

/// Reads a Gmsh (.msh), Medit (.mesh, .meshb), VTK (.vtu, .pvtu, .vtk) or TetGen (.ele, .node)
/// mesh, or runs the gmsh program on a .geo, STEP or closed STL file. The mesh comes back valid,
/// positively oriented and without unused vertices. The fields of a .sol or .solb file beside a
/// Medit mesh come with it.
///
/// `metric_file` is a .sol or .solb file with a tensor, or a size, for each vertex of the file.
/// Throws InputError for a file that cannot be used.
MeshFile read_mesh(const std::filesystem::path& path,
                   const std::filesystem::path& metric_file = {});

/// Writes a .msh (4.1), .msh2 (2.2), .mesh, .meshb, .vtu or .pvtu file at full precision, and
/// renames it into place. The fields of a Medit mesh go to a .sol or .solb file beside it. Returns
/// warnings about what the format cannot hold.
std::vector<std::string> write_mesh(const std::filesystem::path& path, const Mesh& mesh);

/// Versions of Gmsh's format.
enum class MshVersion { v41, v22 };

/// Writes a .msh file of this version.
std::vector<std::string> write_msh(const std::filesystem::path& path, const Mesh& mesh,
                                   MshVersion version);

/// Writes a tensor for each vertex to a .sol or .solb file.
void write_metric(const std::filesystem::path& path, const std::vector<Sym3>& metric);

}  // namespace anisotet
