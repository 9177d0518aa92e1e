#include "adapt/check.hpp"

#include "discrete/barriers.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {

Extent measure_extent(const Mesh& mesh) {
  Extent extent;
  extent.elements = mesh.tets.size();
  extent.vertices = mesh.points.size();
  const std::vector<Tet> neighbours = tet_neighbours(mesh);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    extent.region_volume[mesh.regions[t]] += volume(corners(mesh, mesh.tets[t]));
    for (int k = 0; k < 4; ++k) {
      if (neighbours[t][k] != kNone) continue;
      extent.boundary_area += norm(area_vector(corners(mesh, face_of(mesh.tets[t], k))));
    }
  }
  for (const auto& [region, size] : extent.region_volume) extent.volume += size;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    extent.tag_area[mesh.triangle_tags[f]] += norm(area_vector(corners(mesh, mesh.triangles[f])));
  }
  return extent;
}

CheckedMesh check_bounds(Mesh mesh, const Problem& problem, SolverOptions options) {
  if (auto cut = cut_at_barriers(mesh, problem)) mesh = std::move(cut->mesh);
  options.enforce = false;
  options.list_positive_edges = true;
  Solution solution = solve_diffusion(mesh, problem, {}, options);
  Figures figures =
      measure_solution(mesh, problem, solution, inverse_diffusion_shapes(mesh, problem));
  return {std::move(mesh), std::move(solution), std::move(figures)};
}

}  // namespace anisotet
