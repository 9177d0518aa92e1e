#include "reservoir/horizons/follow.hpp"

#include "core/disjoint_sets.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/function_cut.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/keep_vertices.hpp"
#include "mesh/orientation.hpp"
#include "metric/own_metric.hpp"
#include "remesh/remesher.hpp"
#include "remeshing/remesh_request.hpp"
#include "remeshing/transfer.hpp"
#include "reservoir/horizons/fit.hpp"
#include "reservoir/horizons/refine.hpp"

namespace anisotet {
namespace {

/// A larger tolerance does not make the facets any coarser.
constexpr double kLoosestTolerance = 0.03;
/// The elements that horizons may cross at a tolerance of 1%, and at any.
constexpr double kUsualCrossed = 16'000, kMostCrossed = 60'000;
/// The share of the tolerance that the first attempt aims at. Each further one takes a quarter.
constexpr double kFirstTarget = 0.4;
constexpr int kHorizonAttempts = 3;
/// Of the allowed misfit, since its estimate is rough and a net rate may be small.
constexpr double kWantedShare = 0.4;
/// Coarsening may move a facet by this many times the target, as a share of the thickness, since
/// centring takes back the part that matters.
constexpr double kSlackByTarget = 6;

/// Divides the regions by a cut along one horizon, which has given the sides of the elements.
void divide_regions(const Reservoir& reservoir, std::size_t horizon, const std::vector<double>& cut,
                    HorizonSides& sides, Mesh& mesh) {
  std::map<std::vector<bool>, int> numbers;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    std::vector<bool> above = sides.at(mesh.regions[t]);
    const auto at_centre = [&] {
      return reservoir.horizons[horizon].above(centroid(corners(mesh, mesh.tets[t])));
    };
    above[horizon] = (cut[t] == 0 ? at_centre() : cut[t]) > 0;
    mesh.regions[t] = numbers.try_emplace(above, int(numbers.size()) + 1).first->second;
  }
  sides.clear();
  for (const auto& [above, region] : numbers) sides[region] = above;
}

HorizonSides one_region(const Reservoir& reservoir, Mesh& mesh) {
  std::ranges::fill(mesh.regions, 1);
  return {{1, std::vector<bool>(reservoir.horizons.size())}};
}

/// A cut may leave the tip of a spike as a piece of its own, which no flow reaches.
void drop_specks(Mesh& mesh) {
  constexpr double kLargestSpeck = 1e-3;
  const std::vector<Tet> neighbours = tet_neighbours(mesh);
  DisjointSets pieces(mesh.tets.size());
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (const Index other : neighbours[t]) {
      if (other > t) pieces.join(t, other);
    }
  }
  std::vector<double> volumes(mesh.tets.size());
  for (Index t = 0; t < std::ssize(mesh.tets); ++t)
    volumes[pieces.find(t)] += volume(corners(mesh, mesh.tets[t]));
  const double least = kLargestSpeck * std::ranges::max(volumes);
  std::vector<Index> kept;
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    if (volumes[pieces.find(t)] > least) kept.push_back(t);
  }
  keep_listed(mesh.tets, mesh.regions, mesh.required.tets, kept);
}

void drop_outside(const Reservoir& reservoir, const HorizonSides& sides, Mesh& mesh) {
  const auto inside = parallel_select(mesh.tets.size(), [&](std::size_t t) {
    return lies_between(reservoir.base, reservoir.top, sides, mesh.regions[t]);
  });
  keep_listed(mesh.tets, mesh.regions, mesh.required.tets, inside);
  drop_specks(mesh);
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const auto attached = [&](const auto& parts) {
    return parallel_select(parts.size(), [&](std::size_t i) {
      return first_tet_with(mesh, balls, parts[i]) != kNone;
    });
  };
  keep_listed(mesh.triangles, mesh.triangle_tags, mesh.required.triangles,
              attached(mesh.triangles));
  keep_listed(mesh.edges, mesh.edge_tags, mesh.required.edges, attached(mesh.edges));
  drop_unused_points(mesh);
}

/// A cut leaves many small elements. The sizes from before it keep the mesh fine where it must be.
/// Before a further cut, the vertices on a horizon must stay exactly on it.
void coarsen_cut(double slack, bool is_last, MetricField& sizes, Mesh& mesh) {
  // The folds of a rough horizon are no edges to keep. Those of other surfaces have tags.
  SurfaceOptions surfaces;
  surfaces.sharp_angle = 120;
  surfaces.tolerance = slack;
  surfaces.allowed.move = is_last;
  if (!is_last) surfaces.hmin = norm(bounding_box(mesh).size());
  Remesher remesher(std::move(mesh), surfaces);
  RemeshGoal goal;
  goal.draft = true;
  remesher.adapt(sizes, goal);
  const auto is_sound = [&](const Tet& tet) { return is_firm(corners(remesher.mesh(), tet)); };
  if (!std::ranges::all_of(remesher.mesh().tets, is_sound)) remesher.adapt(sizes);
  mesh = std::move(remesher).mesh();
}

HorizonSides cut_out_strata(const Reservoir& reservoir, double slack, Mesh& mesh) {
  // Each cut multiplies the elements between it and the last.
  const std::size_t most = 4 * mesh.tets.size();
  HorizonSides sides = one_region(reservoir, mesh);
  MetricField sizes{own_metric(mesh), {}};
  for (std::size_t h = 0; h < reservoir.horizons.size(); ++h) {
    if (!reservoir.horizons[h].has_heights) continue;
    if (h > 1 && mesh.tets.size() > most) coarsen_cut(slack / 2, false, sizes, mesh);
    carry_metric(mesh, sizes, [&] {
      const std::vector<double> cut = cut_along_heights(reservoir.horizons[h], slack / 100, mesh);
      divide_regions(reservoir, h, cut, sides, mesh);
    });
  }
  carry_metric(mesh, sizes, [&] { drop_outside(reservoir, sides, mesh); });
  for (Sym3& tensor : sizes.at_vertex) tensor = 0.5 * tensor;
  coarsen_cut(slack, true, sizes, mesh);
  return sides;
}

/// The facets come to lie on the horizons. Their vertices then move to the best fit.
FollowedHorizons cut_and_fit(const Strata& strata, double slack, Mesh& mesh) {
  FollowedHorizons followed{cut_out_strata(strata.reservoir(), slack, mesh), {}};
  followed.misfit = measure_misfit(strata, followed.sides, mesh);
  std::vector<Vec3> on_horizons = mesh.points;
  centre_facets(strata, followed.sides, mesh);
  // The two sides of a thin layer may keep its thickness better where they are.
  const Misfit centred = measure_misfit(strata, followed.sides, mesh);
  if (centred.effect < followed.misfit.effect) {
    followed.misfit = centred;
  } else {
    mesh.points = std::move(on_horizons);
  }
  return followed;
}

FollowedHorizons follow_heights(const Reservoir& reservoir, Mesh& mesh) {
  const Strata strata(reservoir);
  const double tolerance = std::min(reservoir.tolerance, kLoosestTolerance);
  const double most_crossed = std::min(kMostCrossed, kUsualCrossed * std::sqrt(0.01 / tolerance));
  const double thinnest =
      std::ranges::min(strata.all(), {}, &Stratum::mean_thickness).mean_thickness;
  Mesh refined = mesh;
  for (int attempt = 1;; ++attempt) {
    const double target = tolerance * kFirstTarget / std::pow(4, attempt - 1);
    const bool has_room = refine_for_horizons(strata, target, std::size_t(most_crossed), refined);
    mesh = refined;
    FollowedHorizons followed = cut_and_fit(strata, kSlackByTarget * target * thinnest, mesh);
    // With no room to refine, a smaller slack still gains something, but only once.
    const bool is_last = attempt == kHorizonAttempts || (attempt > 1 && !has_room);
    if (is_last || followed.misfit.effect <= kWantedShare * allowed_misfit(reservoir))
      return followed;
  }
}

/// Curved elements need only coarse facets to start from. Nothing if the horizons are too rough.
std::optional<FollowedHorizons> follow_sheets(Reservoir reservoir, Mesh& mesh) {
  const auto is_smooth = [](const Horizon& horizon) {
    return !horizon.has_heights || horizon.sheet;
  };
  if (!reservoir.is_curved || !std::ranges::all_of(reservoir.horizons, is_smooth)) return {};
  reservoir.tolerance = kLoosestTolerance;
  Mesh coarse = mesh;
  FollowedHorizons followed = follow_heights(reservoir, coarse);
  if (followed.misfit.effect > kWantedShare * allowed_misfit(reservoir)) return {};
  mesh = std::move(coarse);
  return FollowedHorizons{std::move(followed.sides), {}, true};
}

/// Those where a permeability jumps to zero. They may have any shape, and are taken to be smooth.
void follow_borders(const Reservoir& reservoir, HorizonSides& sides, Mesh& mesh) {
  if (sides.empty()) sides = one_region(reservoir, mesh);
  MetricField sizes{own_metric(mesh), {}};
  carry_metric(mesh, sizes, [&] {
    for (std::size_t h = 0; h < reservoir.horizons.size(); ++h) {
      if (reservoir.horizons[h].has_heights) continue;
      // Where two borders meet, they must have the same vertices.
      const auto border = [&, slack = 1e-3 * reservoir.slack()](const Vec3& p) {
        const double above = reservoir.horizons[h].above(p);
        return std::abs(above) < slack ? 0 : above;
      };
      divide_regions(reservoir, h, cut_along_function(mesh, border, {}), sides, mesh);
    }
  });
  RemeshRequest request{.metric = std::move(sizes.at_vertex),
                        .needs_uniformity = false,
                        .fineness = reservoir.fineness,
                        .centre_on_smooth = true};
  for (int a = 1; a <= std::ssize(sides); ++a) {
    for (int b = a + 1; b <= std::ssize(sides); ++b) {
      bool is_border = true;
      for (std::size_t h = 0; h < reservoir.horizons.size(); ++h)
        is_border &= !reservoir.horizons[h].has_heights || sides[a][h] == sides[b][h];
      if (is_border) request.smooth_between.push_back({a, b});
    }
  }
  RemeshOptions options;
  options.limits.gradation = 2;
  options.exact_surfaces = true;
  mesh = remesh_as_requested(std::move(mesh), std::move(request), options).mesh;
}

}  // namespace

FollowedHorizons follow_horizons(const Reservoir& reservoir, Mesh& mesh) {
  FollowedHorizons followed;
  if (reservoir.horizons.empty()) return followed;
  mesh.groups.clear();
  mesh.cell_fields.clear();
  if (std::ranges::any_of(reservoir.horizons, &Horizon::has_heights)) {
    std::optional<FollowedHorizons> smooth = follow_sheets(reservoir, mesh);
    followed = smooth ? std::move(*smooth) : follow_heights(reservoir, mesh);
  }
  if (!std::ranges::all_of(reservoir.horizons, &Horizon::has_heights))
    follow_borders(reservoir, followed.sides, mesh);
  return followed;
}

}  // namespace anisotet
