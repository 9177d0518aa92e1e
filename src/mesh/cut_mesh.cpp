#include "mesh/cut_mesh.hpp"

#include <algorithm>
#include <numeric>

#include "core/disjoint_sets.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {
namespace {

Triangle in_ascending_order(Triangle triangle) {
  std::ranges::sort(triangle);
  return triangle;
}

/// What parts the sides of a vertex.
struct Partings {
  std::vector<Triangle> triangles;  ///< Sorted, and so is each of them.
  bool regions = false;
  std::vector<bool> at_vertex;
};

Partings find_partings(const Mesh& mesh, const std::vector<int>& tags, bool regions) {
  Partings partings{{}, regions, std::vector<bool>(mesh.points.size())};
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    if (std::ranges::find(tags, mesh.triangle_tags[f]) == tags.end()) continue;
    partings.triangles.push_back(in_ascending_order(mesh.triangles[f]));
    for (const Index v : mesh.triangles[f]) partings.at_vertex[v] = true;
  }
  std::ranges::sort(partings.triangles);
  if (!regions) return partings;
  std::vector<Index> first_tet(mesh.points.size(), kNone);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (const Index v : mesh.tets[t]) {
      if (first_tet[v] == kNone) first_tet[v] = t;
      if (mesh.regions[first_tet[v]] != mesh.regions[t]) partings.at_vertex[v] = true;
    }
  }
  return partings;
}

/// For each tetrahedron of the ball around v, the position of the first one on the same side.
std::vector<Index> sides_of_ball(const Mesh& mesh, const Partings& partings, Index v,
                                 std::span<const Index> ball) {
  std::vector<std::pair<Triangle, Index>> faces;
  for (Index i = 0; i < std::ssize(ball); ++i) {
    const Tet& tet = mesh.tets[ball[i]];
    for (int k = 0; k < 4; ++k) {
      if (tet[k] != v) faces.emplace_back(in_ascending_order(face_of(tet, k)), i);
    }
  }
  std::ranges::sort(faces);

  DisjointSets sides(ball.size());
  for (std::size_t f = 1; f < faces.size(); ++f) {
    const Index a = faces[f - 1].second, b = faces[f].second;
    if (faces[f].first != faces[f - 1].first) continue;
    if (partings.regions && mesh.regions[ball[a]] != mesh.regions[ball[b]]) continue;
    if (std::ranges::binary_search(partings.triangles, faces[f].first)) continue;
    sides.join(a, b);
  }
  std::vector<Index> leader(ball.size());
  for (Index i = 0; i < std::ssize(leader); ++i) leader[i] = sides.find(i);
  return leader;
}

}  // namespace

CutMesh uncut_mesh(const Mesh& mesh) {
  CutMesh cut{{}, std::vector<Index>(mesh.points.size())};
  std::iota(cut.original.begin(), cut.original.end(), 0);
  cut.mesh.points = mesh.points;
  cut.mesh.tets = mesh.tets;
  cut.mesh.regions = mesh.regions;
  return cut;
}

std::optional<CutMesh> cut_mesh(const Mesh& mesh, const std::vector<int>& parting_tags,
                                bool part_regions) {
  if (parting_tags.empty() && !part_regions) return {};
  const Partings partings = find_partings(mesh, parting_tags, part_regions);
  if (std::count(partings.at_vertex.begin(), partings.at_vertex.end(), true) == 0) return {};

  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  CutMesh cut = uncut_mesh(mesh);
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    if (!partings.at_vertex[v]) continue;
    const auto ball = balls[v];
    const std::vector<Index> side = sides_of_ball(mesh, partings, v, ball);
    std::vector<Index> copy(ball.size(), v);
    for (Index i = 1; i < std::ssize(ball); ++i) {
      if (side[i] == i) {
        copy[i] = static_cast<Index>(cut.original.size());
        cut.original.push_back(v);
        cut.mesh.points.push_back(mesh.points[v]);
      }
      *std::ranges::find(cut.mesh.tets[ball[i]], v) = copy[side[i]];
    }
  }
  if (cut.original.size() == mesh.points.size()) return {};
  return cut;
}

}  // namespace anisotet
