#include <algorithm>
#include <numeric>

#include "discrete/solve.hpp"
#include "mesh/share.hpp"
#include "space/cell.hpp"
#include "space/extremes.hpp"
#include "wells/tube_values.hpp"

namespace anisotet {

void Solution::find_ranges(const Problem& problem, const MeshFunction& whole) {
  std::tie(u_min, u_max) = whole_range(whole);
  variable = problem.variable;
  ValueRange wells, shown;
  for (const auto& [tag, drain] : problem.drains) {
    if (!drain.has_reach() || drain.is_absent) continue;
    const double value = value_of_drain(problem, whole, tag);
    wells.note(value);
    for (const WellSegment& segment : drain.segments) {
      shown.note(variable.shown(segment.from.z, value));
      if (drain.kind == Drain::Kind::tube) shown.note(variable.shown(segment.to.z, value));
    }
  }
  wells_min = wells.lowest;
  wells_max = wells.highest;
  if (!variable.has_heights()) return;
  const Mesh& mesh = whole.mesh();
  for (std::size_t v = 0; v < mesh.points.size(); ++v)
    shown.note(variable.shown(mesh.points[v].z, whole.coefficient(v)));
  shown_by_heights = {team_of(mesh).min(shown.lowest), team_of(mesh).max(shown.highest)};
}

void Solution::take(const Mesh& mesh, const Space& of, std::span<const double> coefficients) {
  space = of;
  const auto first_further = coefficients.begin() + std::ssize(mesh.points);
  u.assign(coefficients.begin(), first_further);
  further.assign(first_further, coefficients.end());
}

std::pair<double, double> Solution::shown_range() const {
  if (shown_by_heights) return {shown_by_heights->lowest, shown_by_heights->highest};
  return {variable.at_datum(std::min(u_min, wells_min)),
          variable.at_datum(std::max(u_max, wells_max))};
}

Verdict Solution::shown_verdict() const {
  Verdict shown = verdict;
  if (!variable) return shown;
  ValueBounds& bounds = shown.bounds;
  bounds.tolerance = variable.shown_error(bounds.lower.value_or(u_min), bounds.tolerance);
  if (bounds.lower) bounds.lower = variable.least_shown(*bounds.lower);
  if (bounds.upper) bounds.upper = variable.most_shown(*bounds.upper);
  if (shown.violation == 0) return shown;
  shown.worst_value = variable.shown(verdict.worst_place.z, verdict.worst_value);
  shown.violation = std::abs(
      shown.worst_value - variable.shown(verdict.worst_place.z,
                                         verdict.bounds.range().nearest_to(verdict.worst_value)));
  return shown;
}

double mean_shown(const Problem& problem, const MeshFunction& u, std::optional<double> height) {
  const Mesh& mesh = u.mesh();
  const bool any_active = problem.inactive_regions.size() < problem.materials.size();
  const auto volume_of = [&](std::size_t t) {
    return problem.inactive_regions.contains(mesh.regions[t]) && any_active
               ? 0
               : volume(corners(mesh, mesh.tets[t]));
  };
  const Shapes<4> shapes(rule_of_degree<4>(std::max(2, u.order())), u.order());
  const auto mean_in = [&](std::size_t t) {
    if (!problem.variable) return u.mean(t);
    const LocalValues own = u.on_tet(t);
    const auto p = corners(mesh, mesh.tets[t]);
    double sum = 0;
    for (std::size_t q = 0; q < shapes.rule.size(); ++q) {
      const double value =
          std::inner_product(own.begin(), own.end(), shapes.values(q).begin(), 0.0);
      sum += shapes.rule[q].weight *
             problem.variable.shown(height.value_or(shapes.rule[q].place(p).z), value);
    }
    return sum;
  };
  return sum_over_tets(mesh, [&](std::size_t t) { return volume_of(t) * mean_in(t); }) /
         sum_over_tets(mesh, volume_of);
}

}  // namespace anisotet
