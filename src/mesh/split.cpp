#include "mesh/split.hpp"

#include <algorithm>
#include <numeric>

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

  std::vector<Index> leader(ball.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto root = [&](Index i) {
    while (leader[i] != i) i = leader[i] = leader[leader[i]];
    return i;
  };
  for (std::size_t f = 1; f < faces.size(); ++f) {
    const Index a = faces[f - 1].second, b = faces[f].second;
    if (faces[f].first != faces[f - 1].first) continue;
    if (partings.regions && mesh.regions[ball[a]] != mesh.regions[ball[b]]) continue;
    if (std::ranges::binary_search(partings.triangles, faces[f].first)) continue;
    const Index root_a = root(a), root_b = root(b);
    leader[std::max(root_a, root_b)] = std::min(root_a, root_b);
  }
  for (Index i = 0; i < std::ssize(leader); ++i) leader[i] = root(i);
  return leader;
}

}  // namespace

SplitVertices split_vertices(const Mesh& mesh, const std::vector<int>& parting_tags,
                             bool part_regions) {
  if (parting_tags.empty() && !part_regions) return {};
  const Partings partings = find_partings(mesh, parting_tags, part_regions);
  if (std::count(partings.at_vertex.begin(), partings.at_vertex.end(), true) == 0) return {};

  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  SplitVertices split{mesh.tets, std::vector<Index>(mesh.points.size())};
  std::iota(split.original.begin(), split.original.end(), 0);
  for (Index v = 0; v < std::ssize(mesh.points); ++v) {
    if (!partings.at_vertex[v]) continue;
    const auto ball = balls[v];
    const std::vector<Index> side = sides_of_ball(mesh, partings, v, ball);
    std::vector<Index> copy(ball.size(), v);
    for (Index i = 1; i < std::ssize(ball); ++i) {
      if (side[i] == i) {
        copy[i] = static_cast<Index>(split.original.size());
        split.original.push_back(v);
      }
      *std::ranges::find(split.tets[ball[i]], v) = copy[side[i]];
    }
  }
  if (split.original.size() == mesh.points.size()) return {};
  return split;
}

}  // namespace anisotet
