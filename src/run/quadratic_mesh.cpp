#include "run/quadratic_mesh.hpp"

#include "mesh/elements.hpp"

namespace anisotet {

QuadraticCells quadratic_cells(const MeshFunction& u) {
  const Mesh& mesh = u.mesh();
  const Space& space = u.space();
  QuadraticCells cells;
  cells.tets.resize(own_tets(mesh));
  std::vector<Index> places(space.size(mesh), kNone);
  for (std::size_t t = 0; t < cells.tets.size(); ++t) {
    for (const Index node : space.of_tet(mesh, t)) places[node] = 0;
  }
  for (std::size_t node = 0; node < places.size(); ++node) {
    if (places[node] == kNone) continue;
    places[node] = Index(cells.points.size());
    const auto ends = space.parents(mesh, node);
    const double own = u.coefficient(node);
    cells.points.push_back(space.place(mesh, node));
    cells.u.push_back(own + ((u.coefficient(ends[0]) - own) + (u.coefficient(ends[1]) - own)) / 4);
  }
  for (std::size_t t = 0; t < cells.tets.size(); ++t) {
    std::ranges::transform(space.of_tet(mesh, t), cells.tets[t].begin(),
                           [&](Index node) { return places[node]; });
  }
  return cells;
}

}  // namespace anisotet
