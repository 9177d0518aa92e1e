#include "io/owners.hpp"

#include <algorithm>

#include "mesh/adjacency.hpp"

namespace anisotet {

std::vector<Index> owning_tets(const Mesh& mesh) {
  std::vector<Index> owners;
  if (mesh.cell_fields.empty() || (mesh.triangles.empty() && mesh.edges.empty())) return owners;
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const auto add = [&](const auto& parts) {
    for (const auto& part : parts) owners.push_back(std::max(first_tet_with(mesh, balls, part), 0));
  };
  add(mesh.triangles);
  add(mesh.edges);
  return owners;
}

}  // namespace anisotet
