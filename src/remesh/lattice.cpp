#include "remesh/lattice.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/nearest.hpp"

namespace anisotet::remeshing {
namespace {

constexpr std::array<Vec3, 8> kSites{{{0, 0, 0},
                                      {0.5, 0.5, 0.5},
                                      {0.25, 0, 0.5},
                                      {0.75, 0, 0.5},
                                      {0.5, 0.25, 0},
                                      {0.5, 0.75, 0},
                                      {0, 0.5, 0.25},
                                      {0, 0.5, 0.75}}};
constexpr double kTetsPerCell = 46;
/// In cells: room for one layer of elements between the sites and a surface.
#define kClearance TUNE(CLEAR, 0.27)
/// In cells: twice the volume over the area, which is the thickness of a slab.
#define kLeastThickness TUNE(THICK, 2.2)

Vec3 rounded(const Vec3& p) { return {std::round(p.x), std::round(p.y), std::round(p.z)}; }

}  // namespace

Lattice::Lattice(const WorkMesh& mesh, const SideMetric& metric) {
  const double cell = std::cbrt(kTetsPerCell / elements_for_metric_volume(1));
  to_cells_ = map_eigenvalues(metric.tensor, [&](double value) { return std::sqrt(value) / cell; });
  from_cells_ = inverse(to_cells_);
  Bounds3 box;
  double cells = 0, area = 0;
  for (const Cell<4>& tet : mesh.tets) {
    if (tet.label != metric.region) continue;
    for (const Index v : tet.v) box.add(mesh.nodes[v].point);
    cells += volume(mesh.nodes.points(tet.v)) * determinant(to_cells_);
  }
  origin_ = box.centre();
  collect_obstacles(mesh, metric.region);
  for (const auto& facet : obstacles_) area += norm(area_vector(facet));
  pays_ = 2 * cells > kLeastThickness * area;

  std::vector<Index> all(obstacles_.size());
  std::iota(all.begin(), all.end(), 0);
  tree_ = BoxTree(std::move(all), [&](Index f, Bounds3& bounds) {
    for (const Vec3& p : obstacles_[f]) bounds.add(p);
  });
}

void Lattice::collect_obstacles(const WorkMesh& mesh, int region) {
  const auto add = [&](const Triangle& facet) {
    const auto touches = [&](Index v) { return mesh.nodes.metric(v, region).region == region; };
    if (!std::ranges::all_of(facet, touches)) return;
    const auto p = mesh.nodes.points(facet);
    obstacles_.push_back({to_cells(p[0]), to_cells(p[1]), to_cells(p[2])});
  };
  for (const Cell<3>& triangle : mesh.triangles) add(triangle.v);
  for (const Cell<2>& segment : mesh.segments) add({segment.v[0], segment.v[1], segment.v[1]});
  for (Index v = 0; v < mesh.nodes.size(); ++v) {
    if (mesh.nodes[v].required) add({v, v, v});
  }
}

bool Lattice::is_clear(const Vec3& place) const {
  const double reach = kClearance * kClearance;
  bool clear = true;
  tree_.search(place, reach, [&](Index f) {
    const Vec3 gap = place - nearest_on_facet(place, obstacles_[f]);
    clear = dot(gap, gap) > reach;
    return clear ? reach : -1.0;
  });
  return clear;
}

void Lattice::sites_in(const std::array<Vec3, 4>& tet, std::vector<Vec3>& sites) const {
  std::array<Vec3, 4> corners;
  Bounds3 box;
  for (int k = 0; k < 4; ++k) box.add(corners[k] = to_cells(tet[k]));
  constexpr double kSlack = 1e-6;
  const auto range = [&](const Vec3& site, int axis) {
    return std::pair{int(std::ceil(component(box.min - site, axis) - kSlack)),
                     int(std::floor(component(box.max - site, axis) + kSlack))};
  };
  for (const Vec3& site : kSites) {
    const auto xs = range(site, 0), ys = range(site, 1), zs = range(site, 2);
    for (int z = zs.first; z <= zs.second; ++z) {
      for (int y = ys.first; y <= ys.second; ++y) {
        for (int x = xs.first; x <= xs.second; ++x) {
          const Vec3 place = site + Vec3{double(x), double(y), double(z)};
          const auto [low, high] = std::ranges::minmax(barycentric(corners, place));
          if (low > -kSlack && high < 1 - kSlack && is_clear(place))
            sites.push_back(from_cells(place));
        }
      }
    }
  }
}

std::optional<Vec3> Lattice::site_near(const Vec3& point) const {
  const Vec3 place = to_cells(point);
  Vec3 best = rounded(place);
  for (const Vec3& site : kSites) {
    const Vec3 candidate = site + rounded(place - site);
    if (norm(candidate - place) < norm(best - place)) best = candidate;
  }
  return is_clear(best) ? std::optional(from_cells(best)) : std::nullopt;
}

Lattices plan_lattices(const WorkMesh& mesh, const MetricSource& source) {
  Lattices lattices;
  for (const auto& [region, metric] : source.constant_regions()) {
    Lattice lattice(mesh, scaled(metric, source.scale()));
    if (lattice.pays()) lattices.emplace(region, std::move(lattice));
  }
  return lattices;
}

}  // namespace anisotet::remeshing
