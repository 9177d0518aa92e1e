// A result changes in proportion to how far the surface moves, over a length that the shape sets.
// That is a region's volume over its area, or the radius of a surface that has a condition. Gaps on
// the two sides are not let cancel, since the area of the facets errs even where they do.
#include "casefile/shape_error.hpp"

#include "mesh/sampling.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// The flow through a wall changes as its volume does, and the area of a ball twice as fast as its
/// radius. The first has a margin for walls that are not evenly thick.
constexpr double kByVolume = 1.2, kByRadius = 2;

/// Integrals over some facets, and the most anywhere on them.
struct Gaps {
  double gap = 0, bent_gap = 0, bent_area = 0, widest = 0;
};

Gaps gaps_of(const TrueSurface& surface, const std::array<Vec3, 3>& p) {
  const Vec3 normal = normalized(area_vector(p));
  Gaps gaps;
  if (surface.is_flat_at(p)) return gaps;
  for (const auto& point : rule_of_degree<3>(6)) {
    const TrueSurface::Place place = surface.nearest_curved(point.place(p));
    const double gap = std::abs(dot(place.point - point.place(p), normal)) + place.doubt;
    const double area = point.weight * measure_of(p);
    gaps.gap += area * gap;
    gaps.bent_gap += area * gap * place.curvature;
    gaps.bent_area += area;
    gaps.widest = std::max(gaps.widest, gap);
  }
  return gaps;
}

double largest_ratio(Team& team, std::map<int, std::array<double, 2>> sums) {
  double largest = 0;
  for (const auto& [number, pair] : team.sum(std::move(sums)))
    largest = std::max(largest, pair[1] > 0 ? pair[0] / pair[1] : 0);
  return largest;
}

}  // namespace

ShapeError measure_shape(const Case& input, const Mesh& mesh) {
  const auto users = [&](int region) {
    return input.numbering.regions.users_tag(region).value_or(region);
  };
  // A border that a `where` has cut is none of the model's.
  std::vector<RegionFace> faces = faces_of_regions(mesh);
  std::erase_if(faces, [&](const RegionFace& face) {
    return face.regions[0] != face.regions[1] && users(face.regions[0]) == users(face.regions[1]);
  });
  std::vector<Gaps> gaps(faces.size());
  const auto measure = [&](std::size_t f) {
    gaps[f] = gaps_of(*input.true_surface, corners(mesh, faces[f].vertices));
  };
  parallel_for(faces.size(), measure, kCostlyBlockSize);

  std::map<Triangle, int> conditions;
  const auto sorted = [](Triangle face) { return std::ranges::sort(face), face; };
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (!input.problem.surfaces.at(mesh.triangle_tags[t]).is_sealed())
      conditions[sorted(mesh.triangles[t])] = mesh.triangle_tags[t];
  }
  std::map<int, std::array<double, 2>> by_region, by_tag;
  for (std::size_t t = 0; t < own_tets(mesh); ++t)
    by_region[users(mesh.regions[t])][1] += volume(corners(mesh, mesh.tets[t]));
  double widest = 0;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (const int region : std::set{users(faces[f].regions[0]), users(faces[f].regions[1])})
      by_region[region][0] += gaps[f].gap;
    widest = std::max(widest, gaps[f].widest);
    const auto tagged = conditions.find(sorted(faces[f].vertices));
    if (tagged == conditions.end()) continue;
    by_tag[tagged->second][0] += gaps[f].bent_gap;
    by_tag[tagged->second][1] += gaps[f].bent_area;
  }
  Team& team = team_of(mesh);
  const double of_regions = kByVolume * largest_ratio(team, std::move(by_region));
  const double of_tags = kByRadius * largest_ratio(team, std::move(by_tag));
  return {std::max(of_regions, of_tags), team.max(widest)};
}

}  // namespace anisotet
