#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/rows.hpp"
#include "remesh/store/work_mesh.hpp"

namespace anisotet::remeshing {

/// Who holds what in one pass. A vertex that is worked on has one owner, and is a guest in earlier
/// parts. The others have the owner `parts()`.
struct Layout {
  Layout(const WorkMesh& mesh, Rows vertices_by_part);

  Index parts() const { return static_cast<Index>(vertices.size()); }

  Rows vertices, tets;
  Rows triangles, segments;  ///< Their last row is those that no part takes.
  std::vector<Index> owner;
  std::vector<Index> place;  ///< Among its owner's vertices.
  std::vector<std::uint8_t> is_guest;
};

struct Piece {
  WorkMesh mesh;
  std::vector<Index> guests;  ///< Their numbers in the whole; in the piece they follow its own.
};

Piece extract(const WorkMesh& mesh, const Layout& layout, Index part);

/// What is left of a piece whose vertices and tetrahedra are back in the places that they came
/// from. Until all are joined, those have the piece's own numbers for vertices and sides.
struct StowedPiece {
  Piece rest;  ///< Its vertices are those that other pieces read too, and then its new ones.
  std::vector<std::uint8_t> guests_pending;
  std::size_t tets = 0;  ///< With those for which there was no place.
};

/// So the mesh is never held twice. Other pieces may be extracted and stowed meanwhile.
StowedPiece stow(WorkMesh& mesh, const Layout& layout, Index part, Piece piece);

/// Makes one mesh of all the pieces again. `worked` is ascending.
void join(const Layout& layout, std::span<const Index> worked, std::vector<StowedPiece> pieces,
          WorkMesh& mesh);

/// Gives each vertex of each cell its new number.
template <class Number>
void renumber(Cells& cells, const Number& number) {
  const auto in_list = [&](auto& list) {
    parallel_for(list.size(), [&](std::size_t c) {
      for (Index& v : list[c].v) v = number(v);
    });
  };
  in_list(cells.tets);
  in_list(cells.triangles);
  in_list(cells.segments);
}

/// The same for all that lists vertices besides the working cells.
template <class Number>
void renumber_idle(WorkMesh& mesh, const Number& number) {
  renumber(mesh.frozen, number);
  for (Index& v : mesh.border.vertices) v = number(v);
}

/// Returns the former numbers of the others.
std::vector<Index> drop_removed_vertices(WorkMesh& mesh);

}  // namespace anisotet::remeshing
