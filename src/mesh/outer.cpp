#include "mesh/outer.hpp"

#include "mesh/adjacency.hpp"

namespace anisotet {

std::vector<bool> on_boundary(const Mesh& mesh) {
  const Rows tets_at_vertex = tets_at_listed(mesh, mesh.triangles);
  std::vector<bool> outer;
  outer.reserve(mesh.triangles.size());
  for (const Triangle& triangle : mesh.triangles) {
    const auto holds_triangle = [&](Index t) {
      return std::ranges::count(mesh.tets[t], triangle[1]) > 0 &&
             std::ranges::count(mesh.tets[t], triangle[2]) > 0;
    };
    outer.push_back(std::ranges::count_if(tets_at_vertex[triangle[0]], holds_triangle) < 2);
  }
  return outer;
}

}  // namespace anisotet
