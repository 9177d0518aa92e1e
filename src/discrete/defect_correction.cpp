#include "discrete/defect_correction.hpp"

#include "anisotet/error.hpp"
#include "core/parallel.hpp"
#include "discrete/pointwise/newton.hpp"
#include "discrete/tuning.hpp"

namespace anisotet {
namespace {

void add_at_unknowns(const Grouping& unknowns, std::span<const double> changes,
                     FineValues& values) {
  parallel_for(values.u.size(), [&](std::size_t v) {
    if (unknowns.group[v] != kNone) values.add(v, changes[unknowns.group[v]]);
  });
}

}  // namespace

Corrected correct_defect(const Equations& equations, const Shift& shift, const Grouping& unknowns,
                         LinearSolver& solver, Closeness closeness, FineValues& values) {
  const System& system = equations.system;
  const auto [share, is_loose] = closeness;
  const double imbalance = share * (is_loose ? tuning::kLooseImbalance : tuning::kTightImbalance);
  Defect defect = equations.residual(values, shift);
  double last_change = kInfinity;
  for (int pass = 1; pass <= tuning::kMostCorrections; ++pass) {
    const double size = defect.size, flow = defect.flow;
    const auto correction = solver.solve(
        residual_of(system, unknowns, defect.surplus),
        {.error = share * size, .relative_error = share, .residual_sum = imbalance * flow});
    if (!correction) return {std::move(defect.surplus)};
    add_at_unknowns(unknowns, *correction, values);
    // A constant has no range to measure against.
    const double range = std::max(size, 1e-12 * defect.magnitude);
    defect = equations.residual(values, shift);
    if (is_loose) {
      // A poor start overstates the flow and the size, by which the accuracy was set.
      const bool was_poor = defect.flow <= flow / 3 || defect.size <= size / 3;
      if (!was_poor || pass == tuning::kMostLooseCorrections) return {std::move(defect.surplus)};
      continue;
    }
    const double change = largest_size(*correction, system.halo.team());
    if (change > last_change / 2 && change <= tuning::kRoundingShare * range)
      return {std::move(defect.surplus), change > share * range ? change / range : 0};
    last_change = change;
  }
  throw Error(
      "the linear solver did not converge: rounding errors exceed its tolerance; look for nearly "
      "flat elements or extreme coefficients");
}

Corrected correct_defect(Equations& equations, const Shift& shift, Closeness closeness,
                         FineValues& values) {
  if (equations.pointwise) return solve_by_newton(equations, shift, closeness, values);
  return correct_defect(equations, shift, equations.system.unknowns(),
                        equations.jacobian(shift.rate), closeness, values);
}

std::vector<double> balance_parts(const Equations& equations, const Shift& shift,
                                  std::span<const double> surplus, FineValues& values) {
  const System& system = equations.system;
  const Grouping& unknowns = system.unknowns();
  const ConnectedParts& parts = equations.volumes().parts;
  std::vector<double> changes = residual_of(system, unknowns, surplus);
  const std::vector<double> left =
      parts.sums(unknowns.halo, [&](std::size_t i) { return changes[i]; });
  const std::vector<double> leaks = equations.leaks_of_parts(shift.rate);
  for (std::size_t i = 0; i < changes.size(); ++i)
    changes[i] = left[parts.of[i]] / leaks[parts.of[i]];
  add_at_unknowns(unknowns, changes, values);

  return equations.residual(values, shift).surplus;
}

}  // namespace anisotet
