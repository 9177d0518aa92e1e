#include "estimate/shape_error.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/tuning.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"
#include "space/entities.hpp"

namespace anisotet {
namespace {

// A result changes in proportion to how far the surface moves, over a length that the case sets.
// That is the volume over the area, the same with the density of the energy for a weight
// (Hadamard's formula), or the radius of a surface that has a condition. Gaps on the two sides
// cancel to first order, so the error is their net effect with a margin, and a share of the gross.

/// What the gaps do to the results.
struct GapEffects {
  /// For each of the own triangles, the largest relative error that a unit of its gap's volume
  /// gives.
  std::vector<double> weights;
  double net = 0;  ///< The relative change of the energy, or of a volume that matters, with signs.
};

GapEffects effects_of_gaps(const Mesh& mesh, const Problem& problem, const Solution* solution,
                           const std::vector<Index>& own) {
  const auto volume_at = [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); };
  const MeanDiffusion mean(mesh, problem);
  const auto gradient_at = [&](std::size_t t, const Barycentric& at) {
    return solution ? solution->on(mesh).gradient(t, at) : Vec3{};
  };
  const double energy = sum_over_tets(mesh, [&](std::size_t t) {
    return volume_at(t) * quadratic(mean(t), gradient_at(t, kTetCentre));
  });
  const std::map<int, double> volumes =
      team_of(mesh).sum(parallel_sums_by_key(own_tets(mesh), [&](std::size_t t) {
        return std::pair{mesh.regions[t], volume_at(t)};
      }));

  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  GapEffects effects{std::vector<double>(own.size())};
  std::map<int, double> gained;
  double of_energy = 0;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const Triangle& triangle = mesh.triangles[own[i]];
    const SurfaceGap& gap = mesh.curving->gaps[own[i]];
    if (gap.mean == 0) continue;
    const Vec3 normal = normalized(area_vector(corners(mesh, triangle)));
    for (const Index t : tets_with(mesh, balls, triangle)) {
      const int face = face_with(mesh.tets[t], triangle);
      Barycentric at{1.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3};
      at[face] = 0;
      const Vec3 gradient = gradient_at(t, at),
                 flow = energy > 0 ? mean(t) * gradient / energy : Vec3{};
      effects.weights[i] = std::max({effects.weights[i], tuning::kGapByVolume * dot(flow, gradient),
                                     tuning::kGapByVolume / volumes.at(mesh.regions[t])});
      const bool points_out =
          dot(normal, mesh.points[triangle[0]] - mesh.points[mesh.tets[t][face]]) > 0;
      const double added = (points_out ? 1 : -1) * gap.area * gap.ahead;
      gained[mesh.regions[t]] += added;
      of_energy += added * (dot(flow, gradient) - 2 * dot(flow, normal) * dot(gradient, normal));
    }
  }
  effects.net = std::abs(team_of(mesh).sum(of_energy));
  for (const auto& [region, added] : team_of(mesh).sum(std::move(gained))) {
    const Traits traits = material_of(problem, region).traits();
    if (problem.is_in_time || traits.has_source || traits.has_exchange)
      effects.net = std::max(effects.net, std::abs(added) / volumes.at(region));
  }
  return effects;
}

/// How much the area of a face counts for the other results. A chip that passes little does not.
double weight_of_face(int tag, double share_of_area, const Solution* solution) {
  if (!solution || !(solution->balance.throughflow > 0)) return 1;
  const double share_of_flow =
      std::abs(Outlet{{tag}, {}}.rate(solution->balance)) / solution->balance.throughflow;
  return std::min(1.0, std::max(share_of_flow, share_of_area) / tuning::kShareOfMainFace);
}

/// What the gaps of the nearest triangles do to a probe.
double ripple_at(const MeshFunction& u, const Location& at) {
  const Mesh& mesh = u.mesh();
  const Vec3 p = ElementMap<4>(mesh, at.tet).place(at.weights);
  double move = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const SurfaceGap& gap = mesh.curving->gaps[t];
    if (gap.widest <= move) continue;
    const double depth =
        norm(p - centroid(corners(mesh, mesh.triangles[t]))) / std::sqrt(2 * gap.area) - 1;
    move = std::max(move, gap.widest * std::exp(-tuning::kRippleDecay * std::max(depth, 0.0)));
  }
  return move * norm(u.gradient(at.tet, at.weights));
}

/// One where the outlet's value is midway in the range of u, and zero at its ends.
double midway_share(const Outlet& outlet, const Problem& problem, const Solution& solution) {
  double most = 0;
  const auto look_at = [&](const std::set<int>& tags, const std::map<int, Surface>& conditions) {
    for (const auto& [tag, condition] : conditions) {
      if (!tags.contains(tag) || !condition.fixes_level()) continue;
      const double place =
          condition.level().is_constant()
              ? (condition.level().constant - solution.u_min) / (solution.u_max - solution.u_min)
              : 0.5;
      most = std::max(most, 4 * place * (1 - place));
    }
  };
  look_at(outlet.surfaces, problem.surfaces);
  look_at(outlet.lines, problem.lines);
  return most;
}

/// Adds to one goal's errors, and counts that as the shape's if it makes this goal the worst.
void add_to_goal(std::size_t goal, const std::vector<double>& more, double share,
                 ErrorEstimate& estimate) {
  GoalError& error = estimate.goals[goal];
  const double before = error.share();
  for (std::size_t i = 0; i < more.size(); ++i) error.errors[i] += more[i];
  if (!std::isfinite(error.share()) || error.share() <= estimate.worst) return;
  estimate.worst = error.share();
  estimate.worst_goal = Index(goal);
  estimate.geometry = share + error.share() - before;
}

}  // namespace

ShapeError shape_error(const Mesh& mesh, const Problem& problem, const Solution* solution) {
  if (!mesh.curving) return {};
  enum Sum {
    by_volume,
    doubt_by_volume,
    by_area,
    doubt_by_area,
    net_area,
    area,
    count,
    turn,
    sums
  };
  std::map<int, std::array<double, sums>> of_tags;
  const std::vector<Index> own = own_cells(mesh, mesh.triangles);
  const auto [weights, net_of_volumes] = effects_of_gaps(mesh, problem, solution, own);
  for (std::size_t i = 0; i < own.size(); ++i) {
    const SurfaceGap& gap = mesh.curving->gaps[own[i]];
    const Surface& surface = surface_of(mesh, problem, own[i]);
    auto& sum = of_tags[mesh.triangle_tags[own[i]]];
    sum[area] += gap.area;
    sum[by_volume] += weights[i] * gap.area * gap.mean;
    sum[doubt_by_volume] += weights[i] * gap.area * gap.doubt;
    sum[count] += gap.turn > 0 ? 1 : 0;
    sum[turn] += gap.turn;
    if (surface.is_sealed()) continue;
    const double by_radius = tuning::kGapByRadius * gap.area * gap.curvature;
    sum[by_area] += by_radius * gap.mean + gap.rim;
    sum[doubt_by_area] += by_radius * gap.doubt;
    // Where u is given, the change of the energy holds that of the area.
    if (surface.kind == Surface::Kind::value && solution) continue;
    sum[net_area] += by_radius * std::abs(gap.ahead) + gap.rim;
  }

  ShapeError error;
  double of_areas = 0, doubt_of_areas = 0, net = net_of_volumes;
  // The area of a speck is noise.
  const double speck = 1e-10 * std::pow(norm(bounding_box(mesh).size()), 2);
  of_tags = team_of(mesh).sum(std::move(of_tags));
  double whole_area = 0;
  for (const auto& [tag, sum] : of_tags) whole_area += sum[area];
  for (auto [tag, sum] : of_tags) {
    sum[area] += speck;
    const double weight = weight_of_face(tag, sum[area] / whole_area, solution);
    error.of_own_rates[tag] = (1 - weight) * sum[by_area] / sum[area];
    for (const Sum part : {by_area, doubt_by_area, net_area}) sum[part] *= weight;
    error.share += sum[by_volume];
    error.of_doubt += sum[doubt_by_volume];
    of_areas = std::max(of_areas, sum[by_area] / sum[area]);
    doubt_of_areas = std::max(doubt_of_areas, sum[doubt_by_area] / sum[area]);
    net = std::max(net, sum[net_area] / sum[area]);
    if (sum[count] == 0) continue;
    error.of_tags[tag] = {std::max(sum[by_volume] - sum[doubt_by_volume],
                                   (sum[by_area] - sum[doubt_by_area]) / sum[area]),
                          sum[count], sum[turn] / sum[count]};
  }
  error.of_doubt = std::max(error.of_doubt, doubt_of_areas);
  const double gross = std::max(error.share, of_areas) - error.of_doubt;
  const double kept =
      gross > 0 ? std::min(1.0, tuning::kNetGapMargin * net / gross + tuning::kUncancelledGaps) : 0;
  error.share = error.of_doubt + kept * gross;
  for (auto& [tag, own_error] : error.of_tags) own_error.share *= kept;
  return error;
}

ShapeError as_it_counts(ShapeError error, const Problem& problem,
                        const std::optional<ErrorEstimate>& estimate) {
  if (!estimate || error.share == 0) return error;
  const double factor =
      std::max(1.0, estimate->geometry.value_or(0) /
                        (error.share + problem.error_of_shape + problem.error_of_holes));
  error.share *= factor;
  error.of_doubt *= factor;
  for (auto& [tag, own] : error.of_tags) own.share *= factor;
  return error;
}

void add_error_of_shape(const GoalReader& reader, const Mesh& mesh, const Problem& problem,
                        const Solution& solution, ErrorEstimate& estimate) {
  if (!mesh.curving && problem.error_of_shape + problem.error_of_holes == 0) return;
  const ShapeError gaps = shape_error(mesh, problem, &solution);
  const double of_gaps = gaps.share;
  // The share of horizons and boreholes is in the errors already.
  const double share =
      estimate.geometry.emplace(of_gaps + problem.error_of_shape + problem.error_of_holes);
  estimate.add_share(of_gaps);
  for (std::size_t g = 0; g < reader.goals().size(); ++g) {
    const Goal& goal = reader.goals()[g];
    if (goal.kind == Goal::Kind::probe && mesh.curving)
      add_to_goal(g,
                  read_at(mesh, reader.places(g),
                          [&](const Location& at) { return ripple_at(solution.on(mesh), at); }),
                  share, estimate);
    if (goal.kind != Goal::Kind::rate) continue;
    double of_own_faces = 0;
    for (const auto& [tag, own] : gaps.of_own_rates) {
      if (goal.outlet.surfaces.contains(tag))
        of_own_faces += own * std::abs(Outlet{{tag}, {}}.rate(solution.balance));
    }
    // An outlet between the highest and the lowest value takes from one and gives to the other. Its
    // rate errs by a share of both those flows, however little is left of them.
    const double rest = solution.balance.throughflow - std::abs(estimate.goals[g].values[0]);
    add_to_goal(
        g,
        {of_own_faces + (share - problem.error_of_holes) *
                            midway_share(goal.outlet, problem, solution) * std::max(rest, 0.0)},
        share, estimate);
  }
}

}  // namespace anisotet
