#include "space/entities.hpp"

#include <set>

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "core/parallel.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

void number_edges(const Mesh& mesh, const Rows& balls, Entities& entities) {
  const Rows neighbours = vertex_neighbours(mesh, balls);
  // The edges to a vertex's higher neighbours are numbered up to this end.
  std::vector<Index> ends(mesh.points.size());
  for (Index v = 0; v < std::ssize(ends); ++v) {
    entities.edge_count += Index(neighbours[v].end() - std::ranges::upper_bound(neighbours[v], v));
    ends[v] = entities.edge_count;
  }
  entities.edges.resize(mesh.tets.size());
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    for (int k = 0; k < 6; ++k) {
      const Tet& tet = mesh.tets[t];
      const auto [low, high] = std::minmax(tet[kTetEdges[k][0]], tet[kTetEdges[k][1]]);
      const auto row = neighbours[low];
      entities.edges[t][k] = ends[low] - Index(row.end() - std::ranges::lower_bound(row, high));
    }
  });
}

/// The neighbours of each tetrahedron, with none across a barrier.
std::vector<Tet> open_neighbours(const Mesh& mesh, const Barriers& barriers, const Rows& balls) {
  std::vector<Tet> neighbours = tet_neighbours(mesh);
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    if (!barriers.contains(mesh.triangle_tags[f])) continue;
    for (const Index t : tets_with(mesh, balls, mesh.triangles[f])) {
      neighbours[t][face_with(mesh.tets[t], mesh.triangles[f])] = kNone;
    }
  }
  return neighbours;
}

void number_faces(const std::vector<Tet>& neighbours, Entities& entities) {
  entities.faces.resize(neighbours.size());
  for (Index t = 0; t < std::ssize(neighbours); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = neighbours[t][k];
      if (other == kNone || other > t) {
        entities.faces[t][k] = entities.face_count++;
      } else {
        const auto back = std::ranges::find(neighbours[other], t) - neighbours[other].begin();
        entities.faces[t][k] = entities.faces[other][back];
      }
    }
  }
}

/// The edges that both sides of a barrier's triangle share.
std::set<Edge> single_barrier_edges(const Mesh& mesh, const Barriers& barriers) {
  std::set<Edge> edges;
  for (std::size_t f = 0; f + 1 < mesh.triangles.size(); ++f) {
    if (!barriers.contains(mesh.triangle_tags[f])) continue;
    const Triangle &front = mesh.triangles[f], &back = mesh.triangles[f + 1];
    for (int a = 0, b = 2; a < 3; b = a++) {
      if (front[a] != back[a] || front[b] != back[b]) continue;
      edges.insert({std::min(front[a], front[b]), std::max(front[a], front[b])});
    }
    ++f;
  }
  return edges;
}

void part_edge(const Mesh& mesh, const Edge& edge, const std::vector<Index>& shell,
               const std::vector<Tet>& neighbours, Entities& entities) {
  DisjointSets sides(shell.size());
  for (Index i = 0; i < std::ssize(shell); ++i) {
    for (Index j = 0; j < i; ++j) {
      if (std::ranges::count(neighbours[shell[i]], shell[j]) > 0) sides.join(i, j);
    }
  }
  const auto parts = sides.sets();
  for (std::size_t side = 1; side < parts.size(); ++side, ++entities.edge_count) {
    for (const Index i : parts[side]) {
      entities.edges[shell[i]][edge_with(mesh.tets[shell[i]], edge)] = entities.edge_count;
    }
  }
}

}  // namespace

std::vector<Index> tets_with(const Mesh& mesh, const Rows& balls, std::span<const Index> vertices) {
  std::vector<Index> found;
  for (const Index t : balls[vertices[0]]) {
    const auto is_corner = [&](Index v) { return std::ranges::count(mesh.tets[t], v) > 0; };
    if (std::ranges::all_of(vertices, is_corner)) found.push_back(t);
  }
  return found;
}

int face_with(const Tet& tet, const Triangle& triangle) {
  int k = 0;
  while (std::ranges::count(triangle, tet[k]) > 0) ++k;
  return k;
}

int edge_with(const Tet& tet, const Edge& edge) {
  int k = 0;
  while (!std::ranges::is_permutation(Edge{tet[kTetEdges[k][0]], tet[kTetEdges[k][1]]}, edge)) ++k;
  return k;
}

std::vector<Index> tets_of_triangles(const Mesh& mesh, const Barriers& barriers,
                                     const Rows& balls) {
  std::vector<Index> tets(mesh.triangles.size());
  bool is_back = false;
  for (std::size_t f = 0; f < tets.size(); ++f) {
    const std::vector<Index> both = tets_with(mesh, balls, mesh.triangles[f]);
    if (both.empty()) throw Error("a triangle of the mesh is no face of a tetrahedron");
    tets[f] = is_back ? both.back() : both.front();
    is_back = !is_back && barriers.contains(mesh.triangle_tags[f]);
  }
  return tets;
}

Entities number_entities(const Mesh& mesh, const Barriers& barriers, const Rows& balls,
                         bool with_faces) {
  Entities entities;
  number_edges(mesh, balls, entities);
  const std::set<Edge> single = single_barrier_edges(mesh, barriers);
  if (single.empty() && !with_faces) return entities;
  const std::vector<Tet> neighbours = open_neighbours(mesh, barriers, balls);
  for (const Edge& edge : single) {
    part_edge(mesh, edge, tets_with(mesh, balls, edge), neighbours, entities);
  }
  if (with_faces) number_faces(neighbours, entities);
  return entities;
}

}  // namespace anisotet
