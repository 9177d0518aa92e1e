#include "remesh/lattice/lattice.hpp"

#include <algorithm>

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
/// In cells.
constexpr double kLeastThickness = 2.2;

Vec3 rounded(const Vec3& p) { return {std::round(p.x), std::round(p.y), std::round(p.z)}; }

}  // namespace

double Lattice::cell_length() { return std::cbrt(kTetsPerCell / elements_for_metric_volume(1)); }

Lattice::Lattice(const WorkMesh& mesh, const MetricSource& source, const Plateau& plateau,
                 const Lattice* beside)
    : source_(&source), plateau_(plateau) {
  if (beside) {
    region_ = beside->region_;
    cell_ = beside->cell_ * std::cbrt(beside->plateau_.metric.density / plateau.metric.density);
    return;
  }
  region_ = std::make_shared<LatticeRegion>(
      mesh, plateau.metric.region, map_eigenvalues(plateau.metric.tensor, [](double value) {
        return std::sqrt(value) / cell_length();
      }));
}

bool Lattice::pays() const { return region_->thickness() > kLeastThickness * cell_; }

void Lattice::find_obstacles(const Lattices& lattices, const WorkMesh& mesh) {
  // A vertex's nearest site and its clearance lie within one cell.
  double reach = 0;
  for (auto lattice = lattices.begin(); lattice != lattices.end(); ++lattice) {
    reach = std::max(reach, lattice->cell_);
    if (lattice + 1 == lattices.end() || lattice[1].region_ != lattice->region_)
      lattice->region_->find_obstacles(mesh, std::exchange(reach, 0));
  }
}

bool Lattice::is_site(const Vec3& place, Index hint) const {
  if (region_->is_near_obstacle(cell_ * place, cell_ * kClearance)) return false;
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
