#include "run/quadratic_mesh.hpp"

namespace anisotet {

QuadraticCells quadratic_cells(const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  const Space& space = u.space();
  QuadraticCells cells;
  for (std::size_t node = 0; node < space.size(mesh); ++node) {
    const auto ends = space.parents(mesh, node);
    const double own = u.coefficient(node);
    cells.points.push_back(space.place(mesh, node));
    cells.u.push_back(own + ((u.coefficient(ends[0]) - own) + (u.coefficient(ends[1]) - own)) / 4);
  }
  cells.tets.resize(mesh.tets.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    std::ranges::copy(space.of_tet(mesh, t), cells.tets[t].begin());
  }
  return cells;
}

}  // namespace anisotet
