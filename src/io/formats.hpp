#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/draft.hpp"
#include "io/write.hpp"

namespace anisotet {

/// A file's bytes, and what messages call it.
struct Source {
  std::string_view bytes;
  std::string name;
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
std::vector<std::string> write_gmsh(OutputFile& file, const Mesh& mesh, MshVersion version);
std::vector<std::string> write_medit(OutputFile& file, bool binary, const Mesh& mesh);
void write_sol(OutputFile& file, bool binary, const std::vector<Field>& at_points,
               const std::vector<Field>& at_tets);
void write_vtu(OutputFile& file, const Mesh& mesh, VtuCells which);

}  // namespace anisotet
