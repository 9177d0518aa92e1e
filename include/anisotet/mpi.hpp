#pragma once

#include <mpi.h>

#include "anisotet/remesh.hpp"

/// Remeshing a mesh that is divided among the ranks of a communicator. Link anisotet::mpi.
namespace anisotet::mpi {

/// One rank's part, which may be empty. Each tetrahedron is on one rank. A tagged triangle or edge
/// is on any that have its vertices. All parts that are not empty have the same fields.
struct Part {
  Mesh mesh;
  /// One for each vertex, by which parts that share it know it. Any different numbers will do.
  std::vector<std::int64_t> vertex_numbers;
};

/// What to remesh to: the first that is given. With none it is `options.elements`, or else the
/// mesh's own sizes. All ranks give the same kind.
struct Target {
  std::optional<std::vector<Sym3>> metric{};  ///< At the part's vertices.
  std::optional<double> size{};
  std::optional<std::string> field{};
};

struct Result {
  Part part;                 ///< An even share. The vertices of all parts are numbered from zero.
  std::vector<Sym3> metric;  ///< At its vertices, after scaling and limits.
  Quality quality;           ///< Of the whole mesh.
  std::vector<std::string> warnings;
};

/// All ranks call it, with the same options but for `threads` and `progress`. The count is that of
/// the whole mesh. If it fails on one rank, it throws on all. It mends nothing but the
/// orientation of tetrahedra.
Result remesh(MPI_Comm communicator, Part part, Target target, const RemeshOptions& options = {});

}  // namespace anisotet::mpi
