#include "mesh/transfer_tags.hpp"

#include <numeric>
#include <set>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/locator.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

/// Shares of the domain's size. Curved boundaries differ a little between two meshes.
constexpr double kOnInnerEntity = 1e-7, kNearBoundary = 0.05;

/// Finds the nearest of some triangles or edges of a mesh.
template <std::size_t N>
class NearestEntity {
 public:
  NearestEntity(const Mesh& mesh, const std::vector<std::array<Index, N>>& entities)
      : mesh_(mesh), entities_(entities) {
    std::vector<Index> all(entities.size());
    std::iota(all.begin(), all.end(), 0);
    tree_ = BoxTree(std::move(all), [&](Index i, Bounds3& box) {
      for (const Index v : entities[i]) box.add(mesh.points[v]);
    });
  }

  /// kNone if none is within the distance.
  Index find(const Vec3& p, double distance) const {
    Index best = kNone;
    double least = distance * distance;
    tree_.search(p, least, [&](Index i) {
      const Vec3 gap = p - nearest(p, corners(mesh_, entities_[i]));
      if (dot(gap, gap) <= least) {
        least = dot(gap, gap);
        best = i;
      }
      return least;
    });
    return best;
  }

  /// The one at the centre of these corners, if they all lie on the entities too.
  Index under(const std::array<Vec3, N>& p, double distance) const {
    const auto near = [&](const Vec3& corner) { return find(corner, distance) != kNone; };
    const Index found = find(centroid(p), distance);
    return found != kNone && std::ranges::all_of(p, near) ? found : kNone;
  }

 private:
  static Vec3 nearest(const Vec3& p, const std::array<Vec3, N>& entity) {
    if constexpr (N == 2) {
      return nearest_on_segment(p, entity[0], entity[1]);
    } else {
      return nearest_on_triangle(p, entity);
    }
  }

  const Mesh& mesh_;
  const std::vector<std::array<Index, N>>& entities_;
  BoxTree tree_;
};

void transfer_regions(const Mesh& from, Mesh& to) {
  const Locator locator(from);
  Index hint = kNone;
  for (std::size_t t = 0; t < to.tets.size(); ++t) {
    hint = locator.locate(centroid(corners(to, to.tets[t])), hint).tet;
    to.regions[t] = from.regions[hint];
  }
}

void transfer_faces(const Mesh& from, Mesh& to, double size) {
  std::vector<Triangle> faces = from.triangles;
  for (const Triangle& face : untagged_boundary(from)) faces.push_back(face);
  const NearestEntity<3> nearest(from, faces);
  const std::vector<Tet> neighbours = tet_neighbours(to);
  for (Index t = 0; t < std::ssize(to.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (neighbours[t][k] > t) continue;
      const bool outer = neighbours[t][k] == kNone;
      const Triangle face = face_of(to.tets[t], k);
      const auto p = corners(to, face);
      const Index found = outer ? nearest.find(centroid(p), kNearBoundary * size)
                                : nearest.under(p, kOnInnerEntity * size);
      if (outer && found == kNone) {
        throw InputError(fmt::format(
            "the mesh has a boundary at {}, and the case's domain has none there; use a mesh of "
            "that domain, or give the case the mesh's own names or numbers",
            describe(centroid(p))));
      }
      if (found == kNone || found >= std::ssize(from.triangles)) continue;
      to.triangles.push_back(face);
      to.triangle_tags.push_back(from.triangle_tags[found]);
    }
  }
}

void transfer_edges(const Mesh& from, Mesh& to, double size) {
  const NearestEntity<2> nearest(from, from.edges);
  std::set<Edge> seen;
  for (const Triangle& triangle : to.triangles) {
    for (int k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(triangle[k], triangle[(k + 1) % 3]);
      const Index found = nearest.under(corners(to, Edge{low, high}), kOnInnerEntity * size);
      if (found == kNone || !seen.insert({low, high}).second) continue;
      to.edges.push_back({low, high});
      to.edge_tags.push_back(from.edge_tags[found]);
    }
  }
}

void require_same_surfaces(const Mesh& from, const Mesh& to) {
  const std::set<int> found(to.triangle_tags.begin(), to.triangle_tags.end());
  for (std::size_t t = 0; t < from.triangles.size(); ++t) {
    if (found.contains(from.triangle_tags[t])) continue;
    throw InputError(
        fmt::format("the mesh has no faces on the case's surface at {}; use a mesh that follows it",
                    describe(centroid(corners(from, from.triangles[t])))));
  }
}

}  // namespace

void transfer_tags(const Mesh& from, Mesh& to) {
  const double size = norm(bounding_box(from).size());
  to.triangles.clear();
  to.triangle_tags.clear();
  to.edges.clear();
  to.edge_tags.clear();
  to.required = {};
  to.groups = from.groups;
  transfer_faces(from, to, size);
  require_same_surfaces(from, to);
  transfer_regions(from, to);
  transfer_edges(from, to, size);
}

}  // namespace anisotet
