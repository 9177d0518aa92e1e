#include "mesh/true_surface.hpp"

#include "mesh/adjacency.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// Of an edge's length. A mesher finds the middle of a straight edge no more exactly.
constexpr double kLeastSag = 1e-6;

}  // namespace

std::vector<RegionFace> faces_of_regions(const Mesh& mesh) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  return parallel_collect<RegionFace>(mesh.tets.size(), [&](auto& faces, std::size_t t) {
    for (int k = 0; k < 4; ++k) {
      const int own = mesh.regions[t];
      const int other = across[t][k] == kNone ? own : mesh.regions[across[t][k]];
      const Triangle face = face_of(mesh.tets[t], k);
      if ((across[t][k] == kNone || own < other) && vertex_halo(mesh).owns_cell(face))
        faces.push_back({face, {own, other}});
    }
  });
}

std::shared_ptr<const TrueSurface> TrueSurface::of(const Mesh& mesh) {
  Team& team = team_of(mesh);
  if (!team.any(!mesh.curved_edges.empty())) return nullptr;
  std::vector<Facet> curved, flat;
  std::vector<Bulges> bulges;
  std::vector<Place> places;
  for (const RegionFace& face : faces_of_regions(mesh)) {
    const Facet p = corners(mesh, face.vertices);
    Bulges own;
    Place place;
    for (int k = 0; k < 3; ++k) {
      own[k] = bulge_between(mesh.curved_edges, p[k], p[(k + 1) % 3]);
      const double length = norm(p[(k + 1) % 3] - p[k]);
      const double sag = std::abs(dot(own[k], normalized(area_vector(p)))) / length;
      place.edge_length = std::max(place.edge_length, length);
      if (sag < kLeastSag) continue;
      place.curvature = std::max(place.curvature, 8 * sag / length);
      // By that much a parabola through three points of a circle strays from it.
      place.doubt = std::max(place.doubt, length * sag * sag * sag);
    }
    (place.curvature > 0 ? curved : flat).push_back(p);
    if (place.curvature == 0) continue;
    bulges.push_back(own);
    places.push_back(place);
  }
  curved = team.joined(std::move(curved));
  if (curved.empty()) return nullptr;
  auto surface = std::make_shared<TrueSurface>();
  surface->places_ = team.joined(std::move(places));
  surface->curved_ = Facets(std::move(curved), team.joined(std::move(bulges)));
  flat = team.joined(std::move(flat));
  for (const Facet& p : flat) surface->normals_.push_back(normalized(area_vector(p)));
  surface->flat_ = Facets(std::move(flat));
  return surface;
}

TrueSurface::Place TrueSurface::nearest_curved(const Vec3& p) const {
  const auto [point, facet] = curved_.nearest_with_facet(p);
  Place place = places_[facet];
  place.point = point;
  return place;
}

bool TrueSurface::is_flat_at(const Facet& triangle) const {
  if (normals_.empty()) return false;
  const std::pair<Vec3, Index> nearest = flat_.nearest_with_facet(centroid(triangle));
  const double size = norm(triangle[1] - triangle[0]) + norm(triangle[2] - triangle[0]);
  return std::ranges::all_of(triangle, [&](const Vec3& p) {
    return std::abs(dot(p - nearest.first, normals_[nearest.second])) <= 10 * kLeastSag * size;
  });
}

}  // namespace anisotet
