#include "mesh/spread/checked.hpp"

#include "anisotet/error.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {

std::variant<CheckedSpreading, std::string> spread_and_check(Team& team, LooseMesh loose) {
  const std::size_t tets = team.sum(loose.mesh.tets.size());
  if (tets == 0) return "there are no tetrahedra; a volume mesh is needed";
  if (team.sum(loose.mesh.triangles.size()) > 2 * tets + 2 * kBlockSize)
    return "it lists ordinary inner faces as triangles";
  Cleaning cleaning;
  if (auto fault = fault_in(team, [&] { cleaning.inverted_tets = orient_tets(loose.mesh); }))
    return *fault;
  if (const std::size_t inverted = team.sum(cleaning.inverted_tets))
    cleaning.warnings.push_back(inversion_warning(inverted, tets));

  Spreading spreading = spread(team, std::move(loose));
  const Mesh& mesh = spreading.mesh;
  if (spreading.has_strays)
    return "a triangle or an edge belongs to no tetrahedron, or has two tags";
  if (auto fault =
          fault_in(team, [&] { cleaning.neighbours = tet_neighbours(mesh, Overlaps::refuse); }))
    return *fault;
  warn_of_splits(mesh, boundary_faces(mesh, cleaning.neighbours), cleaning);
  return CheckedSpreading{std::move(spreading), std::move(cleaning)};
}

}  // namespace anisotet
