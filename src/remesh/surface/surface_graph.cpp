#include "remesh/surface/surface_graph.hpp"

#include <algorithm>
#include <cstdint>

#include "anisotet/error.hpp"
#include "core/format.hpp"

namespace anisotet::remeshing {
namespace {

std::vector<bool> as_mask(const std::vector<Index>& chosen, std::size_t count) {
  std::vector<bool> mask(count);
  for (const Index i : chosen) mask[i] = true;
  return mask;
}

std::vector<SurfaceFace> surface_faces(const Mesh& mesh, const std::vector<bool>& frozen,
                                       const std::vector<int>& frozen_surfaces) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  std::vector<SurfaceFace> faces;
  std::vector<bool> taken(4 * mesh.tets.size());
  // A face is taken from the side of its lower tetrahedron.
  const auto take = [&](Index t, int k, const Triangle& vertices, Marks marks) {
    if (taken[4 * std::size_t(t) + k]) return;
    taken[4 * std::size_t(t) + k] = true;
    const Index other = across[t][k] == kNone ? t : across[t][k];
    marks.frozen = marks.frozen || frozen[t] || frozen[other];
    const auto [low, high] = std::minmax(mesh.regions[t], mesh.regions[other]);
    faces.push_back({vertices, marks, {low, high}, other == t});
  };

  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const std::vector<bool> required = as_mask(mesh.required.triangles, mesh.triangles.size());
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const TetFace side = find_face(mesh, balls, mesh.triangles[f]);
    if (side.tet == kNone) {
      throw InputError(fmt::format("the triangle at {} is no face of a tetrahedron; remove it",
                                   describe(centroid(corners(mesh, mesh.triangles[f])))));
    }
    const int tag = mesh.triangle_tags[f];
    const bool held = required[f] || std::ranges::count(frozen_surfaces, tag) > 0;
    const bool inner = across[side.tet][side.face] != kNone;
    take(side.tet, side.face, inner ? mesh.triangles[f] : face_of(mesh.tets[side.tet], side.face),
         {tag, required[f], held});
  }
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = across[t][k];
      const bool divides =
          other > t && (mesh.regions[t] != mesh.regions[other] || frozen[t] != frozen[other]);
      if (other == kNone || divides) take(t, k, face_of(mesh.tets[t], k), {});
    }
  }
  // The result must not depend on the order in which the input listed them.
  const auto sorted_vertices = [](const SurfaceFace& face) {
    const auto [low, high] = std::ranges::minmax(face.v);
    return Triangle{low, face.v[0] ^ face.v[1] ^ face.v[2] ^ low ^ high, high};
  };
  for (SurfaceFace& face : faces) {
    std::rotate(face.v.begin(), std::ranges::min_element(face.v), face.v.end());
  }
  std::ranges::sort(faces, {}, sorted_vertices);
  return faces;
}

void add_edges(const Mesh& mesh, SurfaceGraph& graph) {
  // An owner below zero is the listed edge -1 - owner.
  std::vector<std::pair<Edge, Index>> uses;
  const auto use = [&](Index a, Index b, Index owner) {
    uses.push_back({{std::min(a, b), std::max(a, b)}, owner});
  };
  for (Index f = 0; f < std::ssize(graph.faces); ++f) {
    for (int k = 0; k < 3; ++k) use(graph.faces[f].v[k], graph.faces[f].v[(k + 1) % 3], f);
  }
  for (Index e = 0; e < std::ssize(mesh.edges); ++e)
    use(mesh.edges[e][0], mesh.edges[e][1], -1 - e);
  std::sort(uses.begin(), uses.end());

  const std::vector<bool> required = as_mask(mesh.required.edges, mesh.edges.size());
  for (const auto& [vertices, owner] : uses) {
    if (graph.edges.empty() || graph.edges.back().v != vertices) {
      graph.edges.push_back({vertices, {}, static_cast<Index>(graph.edge_faces.size()), 0});
    }
    SurfaceEdge& edge = graph.edges.back();
    if (owner < 0) {
      edge.marks.tag = mesh.edge_tags[-1 - owner];
      edge.marks.required = edge.marks.frozen = edge.marks.required || required[-1 - owner];
    } else {
      graph.edge_faces.push_back(owner);
      ++edge.face_count;
      edge.marks.frozen = edge.marks.frozen || graph.faces[owner].marks.frozen;
    }
  }
}

}  // namespace

SurfaceGraph surface_graph(const Mesh& mesh, const std::vector<bool>& frozen_tets,
                           const std::vector<int>& frozen_surfaces) {
  SurfaceGraph graph;
  graph.faces = surface_faces(mesh, frozen_tets, frozen_surfaces);
  add_edges(mesh, graph);
  return graph;
}

}  // namespace anisotet::remeshing
