#include "discrete/defect_correction.hpp"

#include <cmath>
#include <numeric>

#include "anisotet/error.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// The sum of the residuals' sizes bounds the error of every rate. It may be this many times the
/// tolerance, as a share of the throughflow.
constexpr double kImbalancePerTolerance = 1000;
/// Each pass gains up to 14 digits, and the values hold 32.
constexpr int kMostPasses = 12;
/// Corrections that stop shrinking are the rounding errors of the residual. They end the solve if
/// they are below this share of the range.
constexpr double kRoundingShare = 1e-3;

}  // namespace

std::optional<Interpolation> from_linear_unknowns(const System& system, const Grouping& unknowns) {
  if (system.space.order() == 1) return {};
  std::vector<Index> parents(2 * unknowns.count, kNone);
  Index linear = 0;
  for (std::size_t node = 0; node < unknowns.group.size(); ++node) {
    const Index own = unknowns.group[node];
    if (own == kNone) continue;
    Index* pair = &parents[2 * std::size_t(own)];
    if (node < system.mesh.points.size() || system.is_drain(node)) {
      pair[0] = pair[1] = own;
      linear = std::max(linear, own + 1);
    } else if (own >= linear) {
      const auto ends = system.space.parents(system.mesh, node);
      for (int k = 0; k < 2; ++k) pair[k] = unknowns.group[ends[k]];
    }
  }
  std::vector<Index> coarse(unknowns.count, kNone);
  std::iota(coarse.begin(), coarse.begin() + linear, 0);
  return Interpolation(std::move(parents), 2, linear, unknowns.halo.of_groups(coarse, linear));
}

Equations reduce(const System& system, const Grouping& unknowns) {
  return {contract(system.matrix, unknowns), from_linear_unknowns(system, unknowns)};
}

std::vector<double> residual_of(const System& system, const Grouping& unknowns,
                                std::span<const double> surplus) {
  std::vector<double> residual(unknowns.count);
  for (std::size_t v = 0; v < surplus.size(); ++v) {
    if (unknowns.group[v] != kNone) residual[unknowns.group[v]] += surplus[v];
  }
  for (const auto& [number, well] : system.wells) {
    if (unknowns.group[well.node] != kNone && system.halo.owns(well.node))
      residual[unknowns.group[well.node]] -= well.rate;
  }
  unknowns.halo.collect(residual);
  return residual;
}

void FineValues::add(std::size_t v, double change) {
  // Knuth's sum of two numbers, which also gives its rounding error.
  const double addend = low[v] + change, sum = u[v] + addend, taken = sum - u[v];
  low[v] = (u[v] - (sum - taken)) + (addend - taken);
  u[v] = sum;
}

std::vector<double> difference_of(const FineValues& a, const FineValues& b) {
  std::vector<double> difference(a.u.size());
  parallel_for(difference.size(),
               [&](std::size_t v) { difference[v] = (a.u[v] - b.u[v]) + (a.low[v] - b.low[v]); });
  return difference;
}

std::vector<double> surplus_at_nodes(const System& system, const FineValues& values) {
  std::vector<double> surplus = system.loads.at_node;
  parallel_for(surplus.size(), [&](std::size_t v) {
    double arriving = 0;
    system.matrix.for_row(v, [&](Index j, double w) {
      arriving += w * ((values.u[j] - values.u[v]) + (values.low[j] - values.low[v]));
    });
    surplus[v] += arriving;
  });
  for (const Exchange& exchange : system.exchanges) {
    surplus[exchange.node] -= values.outflow(exchange);
  }
  system.halo.collect(surplus);
  return surplus;
}

double throughflow(const System& system, const FineValues& values,
                   std::span<const double> surplus) {
  double entering = 0, leaving = 0;
  const auto count = [&](double inflow) { (inflow > 0 ? entering : leaving) += std::abs(inflow); };
  for (std::size_t v = 0; v < surplus.size(); ++v) {
    count(system.loads.at_node[v]);
    if (system.is_given(v)) count(-surplus[v]);
  }
  for (const Exchange& exchange : system.exchanges) count(-values.outflow(exchange));
  for (const auto& [number, well] : system.wells)
    count(system.halo.owns(well.node) ? -well.rate : 0);
  return std::ranges::max(system.halo.team().sum(std::array{entering, leaving}));
}

std::pair<double, double> value_range(const System& system, std::span<const double> u) {
  ValueRange range;
  for (std::size_t v = 0; v < u.size(); ++v) {
    if (system.is_used[v]) range.note(u[v]);
  }
  range = merged_on(system, range);
  return {range.lowest, range.highest};
}

double correct_defect(const System& system, const Grouping& unknowns, LinearSolver& solver,
                      double tolerance, FineValues& values) {
  double last_size = kInfinity;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const std::vector<double> surplus = surplus_at_nodes(system, values);
    const auto [lowest, highest] = value_range(system, values.u);
    const double flow = throughflow(system, values, surplus);
    const auto correction =
        solver.solve(residual_of(system, unknowns, surplus),
                     {.error = tolerance * (highest - lowest),
                      .relative_error = tolerance,
                      .residual_sum = kImbalancePerTolerance * tolerance * flow});
    if (!correction) return 0;
    parallel_for(values.u.size(), [&](std::size_t v) {
      if (unknowns.group[v] != kNone) values.add(v, (*correction)[unknowns.group[v]]);
    });
    double size = 0;
    for (const double change : *correction) size = std::max(size, std::abs(change));
    size = system.halo.team().max(size);
    // A constant has no range to measure against.
    const double range = std::max(highest - lowest, 1e-12 * std::max(-lowest, highest));
    if (size > last_size / 2 && size <= kRoundingShare * range) {
      return size > tolerance * range ? size / range : 0;
    }
    last_size = size;
  }
  throw Error(
      "the linear solver did not converge: rounding errors exceed its tolerance; look for nearly "
      "flat elements or extreme coefficients");
}

void correct_defect(const System& system, const Grouping& unknowns, double tolerance,
                    FineValues& values, SolverContext& context) {
  const Equations equations = reduce(system, unknowns);
  LinearSolver solver(equations, context);
  context.work.stalled_at = correct_defect(system, unknowns, solver, tolerance, values);
}

}  // namespace anisotet
