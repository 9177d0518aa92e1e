#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "anisotet/io.hpp"
#include "io/output.hpp"

namespace anisotet {

/// Which entities a VTU file holds as cells. Other formats always hold all.
enum class VtuCells {
  all,        ///< Tetrahedra, then tagged triangles and edges: reading it gives the mesh back.
  tetrahedra  ///< For looking at results: each cell field has a value in every cell.
};

struct MeshStyle {
  VtuCells cells = VtuCells::all;
  std::optional<MshVersion> msh_version{};  ///< By default, what the extension stands for.
  int order = 1;  ///< At order 2, elements have a node on each edge and follow the curved edges.
};

/// As write_mesh, but into a set that the caller commits. Returns the warnings. A spread mesh
/// needs a set of its team.
std::vector<std::string> stage_mesh(OutputSet& outputs, const std::filesystem::path& path,
                                    const Mesh& mesh, const MeshStyle& style = {});

void stage_metric(OutputSet& outputs, const std::filesystem::path& path,
                  const std::vector<Sym3>& metric, const Mesh& on = {});

/// The mesh's own file and, if the format keeps them apart, that of its fields.
std::vector<std::filesystem::path> files_of_mesh(const std::filesystem::path& path,
                                                 const Mesh& mesh);

/// A solution on tetrahedra that have a node for each value of a polynomial.
struct NodalCells {
  std::size_t nodes_each = 0;
  std::vector<Vec3> points;
  std::vector<double> u;
  std::vector<Index> tets;  ///< The nodes of each in turn, in the order of VTK.
};

/// As .vtu or .pvtu, with a region for each tetrahedron.
void stage_nodal_cells(OutputSet& outputs, const std::filesystem::path& path,
                       const NodalCells& cells, const std::vector<int>& regions);

/// Throws InputError now if write_mesh would later refuse this path, for its extension or place.
void require_mesh_output(const std::filesystem::path& path, const MeshStyle& style = {});

}  // namespace anisotet
