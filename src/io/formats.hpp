#pragma once

#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "io/draft.hpp"
#include "io/mapped_file.hpp"
#include "io/mid_nodes.hpp"
#include "io/write.hpp"

namespace anisotet {

/// A file's bytes, and what messages call it.
struct Source {
  std::string_view bytes;
  std::string name;
  /// Of a Medit file's rows, a rank reads only its share.
  int rank = 0, ranks = 1;
  const MappedFile* mapped = nullptr;  ///< If that is where the bytes are.
  bool is_for_mmg = false;  ///< Mmg takes a VTK file's references from its medit:ref arrays.
};

Draft parse_gmsh(const Source& file);
Draft parse_medit(const Source& file);
Draft parse_vtu(const Source& file);
/// The names of the .vtu files that a .pvtu file lists.
std::vector<std::string> parse_pvtu(const Source& file);
/// The pieces of a .vtu file, each on its own and without its ghost cells.
std::vector<Draft> parse_vtu_pieces(const Source& file);
Draft parse_legacy_vtk(const Source& file);
/// `faces` and `edges` may have no bytes.
Draft parse_tetgen(const Source& nodes, const Source& tets, const Source& faces,
                   const Source& edges);

/// The fields of a .sol or .solb file, named sol1, sol2 and so on.
struct SolFields {
  std::vector<Field> at_points, at_tets;
};
SolFields parse_sol(const Source& file);

/// Each writer returns warnings about what its format cannot hold.
std::vector<std::string> write_gmsh(OutputFile& file, const Mesh& mesh, MshVersion version,
                                    const MidNodes* mid_nodes = nullptr);
/// Medit's take spread meshes too. Counts above `most_in_32_bits` make a binary file one of
/// version 4.
std::vector<std::string> write_medit(OutputFile& file, bool binary, const Mesh& mesh,
                                     std::size_t most_in_32_bits = std::numeric_limits<int>::max());
void write_sol(OutputFile& file, bool binary, const Mesh& on, const std::vector<Field>& at_points,
               const std::vector<Field>& at_tets);
/// What makes a .vtu file one piece of a larger mesh.
struct VtuPiece {
  std::span<const Global> numbers;  ///< Of its vertices.
  bool marks_points, marks_cells;   ///< Whether any piece has required ones.
};
/// Each returns what a .pvtu file must say of its arrays.
std::string write_vtu(OutputFile& file, const Mesh& mesh, VtuCells which,
                      const VtuPiece* piece = nullptr, const MidNodes* mid_nodes = nullptr);
std::string write_nodal_vtu(OutputFile& file, const NodalCells& cells,
                            const std::vector<int>& regions);
/// With all cells, and with their references and the vertices' in medit:ref arrays too.
void write_vtu_for_mmg(OutputFile& file, const Mesh& mesh);
/// `pieces` are the files' names, relative to its own.
std::string pvtu_text(const std::string& arrays, const std::vector<std::string>& pieces);

}  // namespace anisotet
