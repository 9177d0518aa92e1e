#include "reservoir/horizons/fit.hpp"

#include "mesh/adjacency.hpp"
#include "mesh/function_cut.hpp"
#include "mesh/split_edges.hpp"
#include "mesh/zero_cut.hpp"

namespace anisotet {
namespace {

/// A vertex goes to a horizon that crosses one of its edges within this share, to spare a sliver.
constexpr double kFarthestLift = 0.35;
constexpr double kLeastVolumeLeft = 0.3;
constexpr int kCentringSweeps = 6;

/// Moves vertices up and down, as far as their elements and the listed surfaces allow.
class Lifter {
 public:
  explicit Lifter(Mesh& mesh)
      : mesh_(mesh),
        balls_(elements_at_vertices(mesh.tets, mesh.points.size())),
        is_held_(mesh.points.size()) {
    constexpr double kUpright = 1e-7;
    for (const Tet& tet : mesh.tets) volumes_.push_back(volume(corners(mesh, tet)));
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      const Vec3 normal = normalized(area_vector(corners(mesh, mesh.triangles[t])));
      if (mesh.triangle_tags[t] == 0 || std::abs(normal.z) < kUpright) continue;
      for (const Index v : mesh.triangles[t]) hold(v);
    }
    for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
      const auto [a, b] = corners(mesh, mesh.edges[e]);
      if (mesh.edge_tags[e] == 0 || norm(in_plan(b - a)) < kUpright * norm(b - a)) continue;
      for (const Index v : mesh.edges[e]) hold(v);
    }
  }

  void hold(Index v) { is_held_[v] = true; }
  std::span<const Index> ball(Index v) const { return balls_[v]; }

  bool lift(Index v, double by) {
    if (is_held_[v]) return false;
    const double before = std::exchange(mesh_.points[v].z, mesh_.points[v].z + by);
    const bool is_sound = std::ranges::all_of(balls_[v], [&](Index t) {
      return volume(corners(mesh_, mesh_.tets[t])) > kLeastVolumeLeft * volumes_[t];
    });
    if (!is_sound) mesh_.points[v].z = before;
    return is_sound;
  }

 private:
  Mesh& mesh_;
  Rows balls_;
  std::vector<bool> is_held_;
  std::vector<double> volumes_;  ///< Before any move.
};

struct HorizonFacets {
  std::vector<Triangle> faces;
  std::vector<int> horizons;
};

HorizonFacets find_facets(const Reservoir& reservoir, const HorizonSides& sides, const Mesh& mesh) {
  HorizonFacets found;
  const std::vector<Tet> neighbours = tet_neighbours(mesh);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = neighbours[t][k];
      if (other > t || (other != kNone && mesh.regions[other] == mesh.regions[t])) continue;
      const auto p = corners(mesh, face_of(mesh.tets[t], k));
      int horizon = kNone;
      if (other == kNone) {
        const auto is_in = [&](int side) {
          return lies_in_side({p.begin(), p.end()}, reservoir.box, side);
        };
        if (std::ranges::any_of(std::array{0, 1, 2, 3, 4, 5}, is_in)) continue;
        horizon = outer_horizon_at(reservoir, p);
      } else {
        const std::vector<bool>&own = sides.at(mesh.regions[t]),
              &across = sides.at(mesh.regions[other]);
        horizon = int(std::mismatch(own.begin(), own.end(), across.begin()).first - own.begin());
      }
      if (horizon == kNone) continue;
      found.faces.push_back(face_of(mesh.tets[t], k));
      found.horizons.push_back(horizon);
    }
  }
  return found;
}

}  // namespace

std::vector<double> cut_along_heights(const Horizon& horizon, double slack, Mesh& mesh) {
  std::vector<double> values;
  for (const Vec3& p : mesh.points) {
    const double above = horizon.above(p);
    values.push_back(std::abs(above) < slack ? 0 : above);
  }
  const auto crossed = parallel_select(
      mesh.tets.size(), [&](std::size_t t) { return straddles_zero(mesh.tets[t], values); });
  const std::vector<Edge> edges = edges_of(mesh.tets, crossed);
  const auto crossing = [&](const Edge& edge) {
    const auto [from, to] = corners(mesh, edge);
    return zero_between(horizon.above, from, to, values[edge[0]] < 0);
  };
  std::vector<std::pair<double, Index>> near;
  for (const Edge& edge : edges) {
    if (!straddles_zero(edge, values)) continue;
    const double share = crossing(edge), least = std::min(share, 1 - share);
    if (least < kFarthestLift) near.emplace_back(least, edge[share > 0.5]);
  }
  std::ranges::sort(near);
  Lifter lifter(mesh);
  for (const auto& candidate : near) {
    const Index v = candidate.second;
    const auto stands_in_way = [&](Index t) {
      // With this vertex too, all of the element would lie in the horizon.
      return std::ranges::count_if(mesh.tets[t], [&](Index w) { return values[w] == 0; }) == 3 ||
             mesh.regions[t] != mesh.regions[lifter.ball(v)[0]];
    };
    if (values[v] == 0 || std::ranges::any_of(lifter.ball(v), stands_in_way)) continue;
    if (lifter.lift(v, -values[v])) values[v] = 0;
  }
  cut_at_zero(mesh, values, {edges, crossing});
  return sides_of_elements(mesh, values);
}

void centre_facets(const Strata& strata, const HorizonSides& sides, Mesh& mesh) {
  const HorizonFacets facets = find_facets(strata.reservoir(), sides, mesh);
  const Rows fans = elements_at_vertices(facets.faces, mesh.points.size());
  Lifter lifter(mesh);
  // The volume between the facets and the horizon, weighted by each vertex's hat function.
  std::vector<double> missing(mesh.points.size()), areas;
  for (std::size_t f = 0; f < facets.faces.size(); ++f) {
    const Triangle& face = facets.faces[f];
    const auto p = corners(mesh, face);
    // The flow does not reach far into a spike.
    const double most = strata.thickness_scale(strata.all()[0], centroid(p));
    strata.sample(p, [&](const Vec3& q, const std::array<double, 3>& weights, double area) {
      const double gap = std::clamp(strata.height(facets.horizons[f], q) - q.z, -most, most);
      for (int k = 0; k < 3; ++k) missing[face[k]] += weights[k] * area * gap;
    });
    areas.push_back(std::abs(area_vector(p).z));
    for (const Index v : face) {
      if (facets.horizons[fans[v][0]] != facets.horizons[f]) lifter.hold(v);
    }
  }
  for (int sweep = 0; sweep < kCentringSweeps; ++sweep) {
    for (Index v = 0; v < std::ssize(mesh.points); ++v) {
      double area = 0;
      for (const Index f : fans[v]) area += areas[f];
      if (area == 0) continue;
      for (const double share : {1.0, 0.3, 0.1}) {
        const double by = share * missing[v] / (area / 4);
        if (!lifter.lift(v, by)) continue;
        for (const Index f : fans[v]) {
          for (const Index w : facets.faces[f]) missing[w] -= by * areas[f] / (w == v ? 6 : 12);
        }
        break;
      }
    }
  }
}

}  // namespace anisotet
