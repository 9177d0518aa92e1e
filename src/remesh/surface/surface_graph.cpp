#include "remesh/surface/surface_graph.hpp"

#include <algorithm>
#include <cstdint>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet::remeshing {
namespace {

/// A face as 4 * tetrahedron + face, seen from the lower of its tetrahedra.
using Side = std::uint32_t;

std::vector<Side> sides_of_listed(const Mesh& mesh) {
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  std::vector<Side> sides(mesh.triangles.size());
  parallel_for(sides.size(), [&](std::size_t f) {
    const TetFace side = find_face(mesh, balls, mesh.triangles[f]);
    if (side.tet == kNone) {
      throw InputError(fmt::format("the triangle at {} is no face of a tetrahedron; remove it",
                                   describe(centroid(corners(mesh, mesh.triangles[f])))));
    }
    sides[f] = 4 * Side(side.tet) + side.face;
  });
  return sides;
}

std::vector<Side> dividing_sides(const Mesh& mesh, const std::vector<Tet>& across,
                                 const std::vector<bool>& frozen) {
  return parallel_collect<Side>(across.size(), [&](std::vector<Side>& sides, std::size_t t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = across[t][k];
      if (other == kNone ||
          ((mesh.regions[t] != mesh.regions[other] || frozen[t] != frozen[other]) &&
           other > Index(t))) {
        sides.push_back(4 * Side(t) + k);
      }
    }
  });
}

/// In an order that does not depend on how the input listed them.
std::vector<SurfaceFace> in_standard_order(const std::vector<SurfaceFace>& faces,
                                           std::size_t vertex_count) {
  Rows rows = group_into_rows(vertex_count, [&](const auto& put) {
    for (Index f = 0; f < std::ssize(faces); ++f) put(faces[f].v[0], f);
  });
  std::vector<SurfaceFace> sorted(faces.size());
  parallel_for(rows.size(), [&](std::size_t v) {
    const auto begin = sorted.begin() + rows.offsets[v];
    const auto end = std::ranges::transform(rows[v], begin, [&](Index f) { return faces[f]; }).out;
    std::ranges::sort(begin, end, {}, [](const SurfaceFace& face) {
      return std::pair<Index, Index>(std::minmax(face.v[1], face.v[2]));
    });
  });
  return sorted;
}

void add_edges(const Mesh& mesh, SurfaceGraph& graph) {
  // An owner below zero is the listed edge -1 - owner.
  std::vector<std::pair<Edge, Index>> uses;
  const Rows rows = group_into_rows(
      mesh.points.size(),
      [&](const auto& put) {
        const auto use = [&](Index a, Index b, Index owner) {
          put(std::min(a, b), owner, {{std::min(a, b), std::max(a, b)}, owner});
        };
        for (Index f = 0; f < std::ssize(graph.faces); ++f) {
          for (int k = 0; k < 3; ++k) use(graph.faces[f].v[k], graph.faces[f].v[(k + 1) % 3], f);
        }
        for (Index e = 0; e < std::ssize(mesh.edges); ++e)
          use(mesh.edges[e][0], mesh.edges[e][1], -1 - e);
      },
      uses);
  parallel_for(rows.size(), [&](std::size_t v) {
    std::sort(uses.begin() + rows.offsets[v], uses.begin() + rows.offsets[v + 1]);
  });
  graph.edges.reserve(uses.size() / 2 + mesh.edges.size());
  graph.edge_faces.reserve(uses.size());

  const std::vector<std::uint8_t> required = marks_at(mesh.required.edges, mesh.edges.size());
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

std::vector<SurfaceFace> surface_faces(const Mesh& mesh, const std::vector<Tet>& across,
                                       const std::vector<bool>& frozen_tets,
                                       const std::vector<int>& frozen_surfaces) {
  std::vector<std::pair<Side, Index>> chosen;  // With the listed triangle, if any.
  std::vector<bool> taken(4 * mesh.tets.size());
  const auto take = [&](Side side, Index listed) {
    if (!taken[side]) chosen.emplace_back(side, listed);
    taken[side] = true;
  };
  Index count = 0;
  for (const Side side : sides_of_listed(mesh)) take(side, count++);
  for (const Side side : dividing_sides(mesh, across, frozen_tets)) take(side, kNone);

  const std::vector<std::uint8_t> required =
      marks_at(mesh.required.triangles, mesh.triangles.size());
  std::vector<SurfaceFace> faces(chosen.size());
  parallel_for(faces.size(), [&](std::size_t f) {
    const auto [side, listed] = chosen[f];
    const Index t = Index(side / 4), other = across[t][side % 4] == kNone ? t : across[t][side % 4];
    Marks marks;
    if (listed != kNone) {
      const int tag = mesh.triangle_tags[listed];
      marks = {tag, required[listed] != 0,
               required[listed] || std::ranges::count(frozen_surfaces, tag) > 0};
    }
    marks.frozen = marks.frozen || frozen_tets[t] || frozen_tets[other];
    const Triangle v = listed != kNone && other != t ? mesh.triangles[listed]
                                                     : face_of(mesh.tets[t], int(side % 4));

    const auto [low, high] = std::minmax(mesh.regions[t], mesh.regions[other]);
    faces[f] = {v, marks, {low, high}, other == t};
  });
  std::erase_if(faces,
                [&](const SurfaceFace& face) { return !vertex_halo(mesh).owns_cell(face.v); });
  return faces;
}

SurfaceGraph surface_graph(const Mesh& mesh, std::vector<SurfaceFace> faces) {
  for (SurfaceFace& face : faces)
    std::rotate(face.v.begin(), std::ranges::min_element(face.v), face.v.end());
  SurfaceGraph graph;
  graph.faces = in_standard_order(faces, mesh.points.size());
  add_edges(mesh, graph);
  return graph;
}

}  // namespace anisotet::remeshing
