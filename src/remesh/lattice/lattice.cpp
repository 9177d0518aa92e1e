#include "remesh/lattice/lattice.hpp"

#include <algorithm>

#include "mesh/spread/cover.hpp"
#include "remesh/store/rank_hull.hpp"

namespace anisotet::remeshing {
namespace {

constexpr std::array<Vec3, 8> kCellPoints{{{0, 0, 0},
                                           {0.5, 0.5, 0.5},
                                           {0.25, 0, 0.5},
                                           {0.75, 0, 0.5},
                                           {0.5, 0.25, 0},
                                           {0.5, 0.75, 0},
                                           {0, 0.5, 0.25},
                                           {0, 0.5, 0.75}}};
constexpr double kTetsPerCell = 46;
/// In cells: room for one layer of elements between the sites and a surface.
constexpr double kClearance = 0.27;
/// In cells: twice the volume over the area, which is the thickness of a slab.
constexpr double kLeastThickness = 2.2;

Vec3 rounded(const Vec3& p) { return {std::round(p.x), std::round(p.y), std::round(p.z)}; }

}  // namespace

double Lattice::cell_length() { return std::cbrt(kTetsPerCell / elements_for_metric_volume(1)); }

Lattice::Lattice(const WorkMesh& mesh, const MetricSource& source, const Plateau& plateau)
    : source_(&source),
      plateau_(plateau),
      to_cells_(map_eigenvalues(plateau.metric.tensor,
                                [](double value) { return std::sqrt(value) / cell_length(); })),
      from_cells_(inverse(to_cells_)) {
  Bounds3 box;
  double region_volume = 0, area = 0;
  for (const Cell<4>& tet : mesh.tets) {
    if (tet.label != plateau.metric.region) continue;
    for (const Index v : tet.v) box.add(mesh.nodes[v].point);
    region_volume += volume(mesh.nodes.points(tet.v));
  }
  Team& team = mesh.team();
  origin_ = joined_box(team, box).centre();
  own_obstacles_ = obstacles_of(mesh);
  for (const Facet& facet : own_obstacles_) area += norm(area_vector(to_cells(facet)));
  pays_ = 2 * team.sum(region_volume) * determinant(to_cells_) > kLeastThickness * team.sum(area);
}

void Lattice::find_obstacles(const WorkMesh& mesh) {
  if (obstacles_ && !mesh.team().any(!vertices_outside(served_, mesh.nodes).empty())) return;
  std::vector<Facet> near;
  if (mesh.team().is_alone()) {
    near.swap(own_obstacles_);
  } else {
    // A vertex's nearest site and its clearance lie within one cell.
    const Sym3 room = cell_length() * cell_length() * inverse(plateau_.metric.tensor);
    near = cover(mesh.team(), own_obstacles_, hull_with_swing(mesh, room));
    served_ = hull_with_swing(mesh);
  }
  for (Facet& facet : near) facet = to_cells(facet);
  obstacles_.emplace(std::move(near));
}

Facet Lattice::to_cells(const Facet& facet) const {
  return {to_cells(facet[0]), to_cells(facet[1]), to_cells(facet[2])};
}

std::vector<Facet> Lattice::obstacles_of(const WorkMesh& mesh) const {
  std::vector<Facet> obstacles;
  const int region = plateau_.metric.region;
  const auto add = [&](const Triangle& facet) {
    const auto touches = [&](Index v) { return mesh.nodes.metric(v, region).region == region; };
    if (std::ranges::all_of(facet, touches)) obstacles.push_back(mesh.nodes.points(facet));
  };
  for (const Cell<3>& triangle : mesh.triangles) add(triangle.v);
  for (const Cell<2>& segment : mesh.segments) add({segment.v[0], segment.v[1], segment.v[1]});
  for (Index v = 0; v < mesh.nodes.size(); ++v) {
    if (mesh.nodes[v].required) add({v, v, v});
  }
  return obstacles;
}

bool Lattice::is_site(const Vec3& place, Index hint) const {
  if (obstacles_.value().within(place, kClearance)) return false;
  if (!plateau_.densities) return true;
  // Four points around it must lie on the plateau, which also keeps two lattices apart.
  constexpr std::array<Vec3, 4> kAround{{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}}};
  return std::ranges::all_of(kAround, [&](const Vec3& offset) {
    const Vec3 point = from_cells(place + kClearance / std::numbers::sqrt3 * offset);
    const double density = source_->at(point, plateau_.metric.region, hint).density;
    return density > (*plateau_.densities)[0] && density < (*plateau_.densities)[1];
  });
}

void Lattice::sites_in(const Nodes& nodes, const Cell<4>& tet, std::vector<Vec3>& sites) const {
  if (tet.label != plateau_.metric.region) return;
  std::array<Vec3, 4> corners;
  std::array<double, 4> densities;
  Bounds3 box;
  for (int k = 0; k < 4; ++k) {
    box.add(corners[k] = to_cells(nodes[tet.v[k]].point));
    densities[k] = nodes.metric(tet.v[k], tet.label).density;
  }
  if (const auto& range = plateau_.densities) {
    if (std::ranges::min(densities) > (*range)[1] || std::ranges::max(densities) < (*range)[0])
      return;
  }
  constexpr double kSlack = 1e-6;
  const auto span = [&](const Vec3& point, int axis) {
    return std::pair{int(std::ceil(component(box.min - point, axis) - kSlack)),
                     int(std::floor(component(box.max - point, axis) + kSlack))};
  };
  for (const Vec3& point : kCellPoints) {
    const auto xs = span(point, 0), ys = span(point, 1), zs = span(point, 2);
    for (int z = zs.first; z <= zs.second; ++z) {
      for (int y = ys.first; y <= ys.second; ++y) {
        for (int x = xs.first; x <= xs.second; ++x) {
          const Vec3 place = point + Vec3{double(x), double(y), double(z)};
          const auto [low, high] = std::ranges::minmax(barycentric(corners, place));
          if (low > -kSlack && high < 1 - kSlack && is_site(place, nodes[tet.v[0]].hint)) {
            sites.push_back(from_cells(place));
          }
        }
      }
    }
  }
}

std::optional<Vec3> Lattice::site_near(const Node& node) const {
  if (node.metric.region != plateau_.metric.region) return {};
  const Vec3 place = to_cells(node.point);
  Vec3 best = rounded(place);
  for (const Vec3& point : kCellPoints) {
    const Vec3 candidate = point + rounded(place - point);
    if (norm(candidate - place) < norm(best - place)) best = candidate;
  }
  return is_site(best, node.hint) ? std::optional(from_cells(best)) : std::nullopt;
}

}  // namespace anisotet::remeshing
