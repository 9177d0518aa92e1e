#include "mesh/part_contacts.hpp"

#include <algorithm>
#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/cut_mesh.hpp"
#include "mesh/split_edges.hpp"

namespace anisotet {
namespace {

/// The ends of such an edge may be joined around it, so it needs a vertex of its own to be parted.
void split_shared_edges(Mesh& mesh) {
  std::vector<Edge> edges;
  for (const Triangle& triangle : mesh.triangles) {
    for (int a = 0, b = 2; a < 3; b = a++)
      edges.push_back({std::min(triangle[a], triangle[b]), std::max(triangle[a], triangle[b])});
  }
  std::ranges::sort(edges);
  std::vector<EdgeSplit> splits;
  for (std::size_t e = 2; e < edges.size(); ++e) {
    if (edges[e] == edges[e - 2] && (splits.empty() || splits.back().edge != edges[e]))
      splits.push_back({edges[e]});
  }
  split_edges(mesh, splits);
}

}  // namespace

void part_contacts(Mesh& mesh) {
  split_shared_edges(mesh);
  const std::set<int> tags(mesh.triangle_tags.begin(), mesh.triangle_tags.end());
  std::optional<CutMesh> cut = cut_mesh(mesh, {tags.begin(), tags.end()}, false);
  if (!cut) return;
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  for (Triangle& triangle : mesh.triangles) {
    const TetFace own = find_face(mesh, balls, triangle);
    triangle = face_of(cut->mesh.tets[own.tet], own.face);
  }
  mesh.points = std::move(cut->mesh.points);
  mesh.tets = std::move(cut->mesh.tets);
}

}  // namespace anisotet
