#include "remesh/operators/restore_volumes.hpp"

#include "core/parallel.hpp"
#include "remesh/operators/move.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// The later ones make up for the vertices that could not move.
constexpr int kRestoringSweeps = 3;
/// Neighbouring regions disturb each other's volumes less with each.
constexpr int kSharingSweeps = 20;
/// A step below this share of the tolerance is rounding, and the vertex stays exactly where it is.
constexpr double kLeastRestoringStep = 1e-6;

/// The integral of the way to the original over a cell, and the cell's size.
struct Shortfall {
  Vec3 way;
  double size = 0;
};

/// Both rules are exact for cubics.
Shortfall shortfall_of(const Feature& curve, const std::array<Vec3, 2>& s) {
  const auto way = [&](const Vec3& p) { return curve.nearest(p) - p; };
  const double length = norm(s[1] - s[0]);
  return {length / 6 * (way(s[0]) + 4 * way(centroid(s)) + way(s[1])), length};
}

Shortfall shortfall_of(const Feature& patch, const std::array<Vec3, 3>& t) {
  const auto way = [&](const Vec3& p) { return patch.nearest(p) - p; };
  Vec3 mean = 9.0 / 20 * way(centroid(t));
  for (int k = 0; k < 3; ++k)
    mean += way(t[k]) / 20 + 2.0 / 15 * way(0.5 * (t[k] + t[(k + 1) % 3]));
  const double area = norm(area_vector(t));
  return {area * mean, area};
}

/// For each vertex of this kind, the mean over its cells.
template <std::size_t N>
void find_steps(const Part& part, const CellStore<N>& cells, const std::vector<Feature>& features,
                Kind kind, std::vector<Vec3>& steps) {
  std::vector<Shortfall> shortfalls(cells.end());
  parallel_for(
      shortfalls.size(),
      [&](std::size_t c) {
        const Cell<N>& cell = cells[Index(c)];
        if (!features[cell.label].flat)
          shortfalls[c] = shortfall_of(features[cell.label], part.nodes.points(cell.v));
      },
      kCostlyBlockSize);
  for (Index v = 0; v < part.nodes.size(); ++v) {
    if (part.nodes[v].kind != kind || !part.is_open(v)) continue;
    Shortfall total;
    for (const Index c : cells.at(v))
      total = {total.way + shortfalls[c].way, total.size + shortfalls[c].size};
    const Feature& feature = features[cells[cells.at(v)[0]].label];
    if (norm(total.way) > kLeastRestoringStep * feature.tolerance * total.size)
      steps[v] = total.way / total.size;
  }
}

/// How a region's volume grows as a vertex moves.
struct Lever {
  Index vertex;
  Vec3 gradient;
};

std::map<int, std::vector<Lever>> levers_of(const Part& part, const std::vector<Index>& vertices) {
  std::map<int, std::vector<Lever>> levers;
  for (const Index v : vertices) {
    std::map<int, Vec3> gradients;
    for (const Index t : part.tets.at(v)) {
      const Cell<4>& tet = part.tets[t];
      gradients[tet.label] -= area_vector(part.nodes.points(face_of(tet.v, tet.place_of(v)))) / 3;
    }
    // A sheet with one region on both sides bounds no volume.
    if (gradients.size() == 1 && !part.nodes[v].outer) continue;
    for (const auto& [region, gradient] : gradients) levers[region].push_back({v, gradient});
  }
  return levers;
}

/// The most even steps that make up for what each region lacks, by Kaczmarz's method.
std::vector<Vec3> even_steps(const Part& part, const std::vector<Index>& vertices,
                             const RegionVolumes& lacking, const SumOverParts& sum) {
  std::vector<Vec3> steps(part.nodes.size());
  auto levers = levers_of(part, vertices);
  for (int sweep = 0; sweep < kSharingSweeps; ++sweep) {
    for (const auto& [region, lack] : lacking) {
      const std::vector<Lever>& own = levers[region];
      double gained = 0, area = 0;
      for (const auto& [v, gradient] : own) {
        gained += dot(gradient, steps[v]);
        area += norm(gradient);
      }
      const double missing = lack - sum(gained), step = missing / sum(area);
      for (const auto& [v, gradient] : own) steps[v] += step * normalized(gradient);
    }
  }
  return steps;
}

}  // namespace

RegionVolumes region_volumes(const WorkMesh& mesh) {
  return mesh.team().sum(parallel_sums_by_key(mesh.tets.size(), [&](std::size_t t) {
    return std::pair{mesh.tets[t].label, volume(mesh.nodes.points(mesh.tets[t].v))};
  }));
}

std::vector<Index> vertices_on_curved(const WorkMesh& mesh, const Geometry& geometry) {
  std::vector<std::uint8_t> is_curved(mesh.nodes.size());
  const auto mark = [&](const auto& cells, const std::vector<Feature>& features) {
    for (const auto& cell : cells) {
      for (const Index v : cell.v) is_curved[v] |= !features[cell.label].flat;
    }
  };
  mark(mesh.triangles, geometry.patches);
  mark(mesh.segments, geometry.curves);
  return parallel_select(is_curved.size(), [&](std::size_t v) { return is_curved[v]; });
}

void centre_on_original(Part& part) {
  std::vector<Vec3> steps(part.nodes.size());
  find_steps(part, part.segments, part.geometry.curves, Kind::curve, steps);
  find_steps(part, part.triangles, part.geometry.patches, Kind::surface, steps);
  const std::vector<Index> due =
      parallel_select(steps.size(), [&](std::size_t v) { return steps[v] != Vec3{}; });
  std::vector<Index> left;
  std::ranges::set_difference(due, place_vertices(part, due, steps, tuning::kRestoringLimits),
                              std::back_inserter(left));
  for (const Index v : left) steps[v] = steps[v] / 2;
  place_vertices(part, left, steps, tuning::kRestoringLimits);
}

void make_up_volumes(Part& part, RegionVolumes lacking, const SumOverParts& sum) {
  std::vector<Index> movable;
  for (Index v = 0; v < part.nodes.size(); ++v) {
    if (part.nodes[v].kind == Kind::surface && part.is_open(v) && support_of(part, v).curved())
      movable.push_back(v);
  }
  const auto volumes = [&] {
    return parallel_sums_by_key(part.tets.end(), [&](std::size_t t) {
      const Cell<4>& tet = part.tets[Index(t)];
      return std::pair{tet.label, volume(part.nodes.points(tet.v))};
    });
  };
  RegionVolumes now = volumes();
  for (int sweep = 0; sweep < kRestoringSweeps; ++sweep) {
    const std::vector<Vec3> steps = even_steps(part, movable, lacking, sum);
    std::erase_if(movable, [&](Index v) {
      return !(norm(steps[v]) > kLeastRestoringStep * support_of(part, v).feature->tolerance);
    });
    movable = place_vertices(part, movable, steps, tuning::kRestoringLimits);
    RegionVolumes before = std::exchange(now, volumes());
    for (auto& lack : lacking) lack.second -= sum(now[lack.first] - before[lack.first]);
  }
}

}  // namespace anisotet::remeshing
