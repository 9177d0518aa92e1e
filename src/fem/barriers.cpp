#include "fem/barriers.hpp"

#include <algorithm>
#include <set>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "fem/element.hpp"
#include "fem/lowest_sets.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {
namespace {

Triangle in_ascending_order(Triangle triangle) {
  std::ranges::sort(triangle);
  return triangle;
}

class BarrierCutter {
 public:
  BarrierCutter(const Mesh& whole, CutMesh& cut)
      : whole_(whole), cut_(cut), balls_(elements_at_vertices(whole.tets, whole.points.size())) {}

  /// Tetrahedra around the vertex are on one side if faces of no barrier lead from one to the next.
  void split_vertex(Index v, const std::set<Triangle>& barrier_faces) {
    const auto ball = balls_[v];
    LowestSets sides(ball.size());
    std::map<Triangle, std::size_t> first_at_face;
    for (std::size_t i = 0; i < ball.size(); ++i) {
      const Tet& tet = whole_.tets[ball[i]];
      for (int k = 0; k < 4; ++k) {
        const Triangle face = in_ascending_order(face_of(tet, k));
        if (tet[k] == v || barrier_faces.contains(face)) continue;
        sides.join(i, first_at_face.try_emplace(face, i).first->second);
      }
    }
    std::vector<Index> copy(ball.size(), v);
    for (std::size_t i = 1; i < ball.size(); ++i) {
      if (sides.find(i) == Index(i)) {
        copy[i] = static_cast<Index>(cut_.original.size());
        cut_.original.push_back(v);
        cut_.mesh.points.push_back(whole_.points[v]);
      }
      std::ranges::replace(cut_.mesh.tets[ball[i]], v, copy[sides.find(i)]);
    }
  }

  /// An edge or a triangle of the whole mesh, as each tetrahedron that has it sees it now.
  template <std::size_t N>
  std::vector<std::array<Index, N>> images(const std::array<Index, N>& element) const {
    std::vector<std::array<Index, N>> found;
    for (const Index t : balls_[element[0]]) {
      std::array<Index, N> image{};
      std::size_t matches = 0;
      for (std::size_t k = 0; k < N; ++k) {
        const auto corner = std::ranges::find(whole_.tets[t], element[k]) - whole_.tets[t].begin();
        if (corner == 4) break;
        image[k] = cut_.mesh.tets[t][corner];
        ++matches;
      }
      if (matches == N) found.push_back(image);
    }
    return found;
  }

 private:
  const Mesh& whole_;
  CutMesh& cut_;
  Rows balls_;
};

void list_cut_triangles(const Mesh& whole, const Problem& problem, const BarrierCutter& cutter,
                        Mesh& cut) {
  for (std::size_t t = 0; t < whole.triangles.size(); ++t) {
    const std::size_t sides = surface_of(whole, problem, t).transmissibility ? 2 : 1;
    auto images = cutter.images(whole.triangles[t]);
    if (sides == 2 && images.size() < 2) {
      throw InputError(fmt::format(
          "the barrier with tag {} lies on the boundary at {}; a barrier must be inside the domain",
          whole.triangle_tags[t], describe(centroid(corners(whole, whole.triangles[t])))));
    }
    images.resize(sides, whole.triangles[t]);
    cut.triangles.insert(cut.triangles.end(), images.begin(), images.end());
    cut.triangle_tags.resize(cut.triangles.size(), whole.triangle_tags[t]);
  }
}

void list_cut_edges(const Mesh& whole, const BarrierCutter& cutter, Mesh& cut) {
  for (std::size_t e = 0; e < whole.edges.size(); ++e) {
    const auto images = cutter.images(whole.edges[e]);
    const std::set<Edge> distinct(images.begin(), images.end());
    cut.edges.insert(cut.edges.end(), distinct.begin(), distinct.end());
    cut.edge_tags.resize(cut.edges.size(), whole.edge_tags[e]);
  }
}

void copy_point_fields(const Mesh& whole, CutMesh& cut) {
  for (const Field& field : whole.point_fields) {
    Field& copy = cut.mesh.point_fields.emplace_back(Field{field.name, field.components, {}});
    for (const Index v : cut.original) {
      const auto first = field.values.begin() + std::ptrdiff_t(v) * field.components;
      copy.values.insert(copy.values.end(), first, first + field.components);
    }
  }
}

}  // namespace

std::optional<CutMesh> cut_at_barriers(const Mesh& mesh, const Problem& problem) {
  std::set<Triangle> faces;
  std::set<Index> vertices;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (!surface_of(mesh, problem, t).transmissibility) continue;
    faces.insert(in_ascending_order(mesh.triangles[t]));
    vertices.insert(mesh.triangles[t].begin(), mesh.triangles[t].end());
  }
  if (faces.empty()) return std::nullopt;

  CutMesh cut;
  cut.mesh.points = mesh.points;
  cut.mesh.tets = mesh.tets;
  cut.mesh.regions = mesh.regions;
  cut.mesh.groups = mesh.groups;
  cut.mesh.cell_fields = mesh.cell_fields;
  cut.original.resize(mesh.points.size());
  std::iota(cut.original.begin(), cut.original.end(), 0);

  BarrierCutter cutter(mesh, cut);
  for (const Index v : vertices) cutter.split_vertex(v, faces);
  list_cut_triangles(mesh, problem, cutter, cut.mesh);
  list_cut_edges(mesh, cutter, cut.mesh);
  copy_point_fields(mesh, cut);
  return cut;
}

}  // namespace anisotet
