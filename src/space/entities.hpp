#pragma once

#include <set>
#include <vector>

#include "anisotet/mesh.hpp"
#include "mesh/adjacency.hpp"

/// The edges and faces of a mesh that is cut at its barriers. `balls` lists the tetrahedra at each
/// vertex.
namespace anisotet {

/// The tags of the surfaces at which a mesh has been cut.
using Barriers = std::set<int>;

/// A barrier's faces and inner edges have a number for each side, also where all their vertices
/// lie on its rim and so are single.
struct Entities {
  std::vector<std::array<Index, 6>> edges;  ///< For each tetrahedron, as in kTetEdges.
  std::vector<Tet> faces;                   ///< As in kTetFaces. Empty unless they are asked for.
  Index edge_count = 0, face_count = 0;
};

Entities number_entities(const Mesh& mesh, const Barriers& barriers, const Rows& balls,
                         bool with_faces);

/// For each triangle, a tetrahedron that has it, on its own side of a barrier.
std::vector<Index> tets_of_triangles(const Mesh& mesh, const Barriers& barriers, const Rows& balls);

/// The tetrahedra that have all these vertices, ascending.
std::vector<Index> tets_with(const Mesh& mesh, const Rows& balls, std::span<const Index> vertices);

/// The face of a tetrahedron that has the triangle's vertices.
int face_with(const Tet& tet, const Triangle& triangle);
/// The same for an edge, in the order of kTetEdges.
int edge_with(const Tet& tet, const Edge& edge);

}  // namespace anisotet
