#include "transient/step_equations.hpp"

#include "core/disjoint_sets.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// A step needs three: for its halves, for the whole, and for its error.
constexpr std::size_t kKeptMatrices = 3;
constexpr double kSameRate = 1e-12;
/// The residuals' sizes may sum to so many times the accuracy, as a share of the flow.
constexpr double kResidualPerAccuracy = 10;
constexpr int kMostStepPasses = 3;
constexpr double kResponseReduction = 1e-2;

}  // namespace

StepEquations::StepEquations(const Mesh& mesh, const Problem& problem,
                             std::span<const double> factors, SolverContext& context, int order)
    : system(mesh, problem, order),
      capacity(mesh, problem, factors),
      mass(capacity.matrix(system)),
      context_(context),
      reduced_(
          on_one_graph(contract(system.matrix, system.unknowns), contract(mass, system.unknowns))),
      held_(sum_to_unknowns(mass.leak)),
      from_linear_(from_linear_unknowns(system, system.unknowns)) {
  DisjointSets sets(system.unknowns.count);
  for (std::size_t i = 0; i < system.unknowns.count; ++i) {
    for (const Index j : reduced_[0].graph[i]) {
      if (j < Index(i)) sets.join(i, j);
    }
  }
  parts_ = sets.sets();
}

std::vector<double> StepEquations::sum_to_unknowns(std::span<const double> at_nodes) const {
  std::vector<double> sums(system.unknowns.count);
  for (std::size_t v = 0; v < at_nodes.size(); ++v) {
    if (!system.is_given(v)) sums[system.unknowns.group[v]] += at_nodes[v];
  }
  return sums;
}

double StepEquations::content(std::span<const double> u, double level) const {
  return parallel_sum(u.size(), [&](std::size_t v) { return mass.leak[v] * (u[v] - level); });
}

LinearSolver& StepEquations::solver(double rate) {
  const auto known = std::ranges::find_if(
      kept_, [&](const auto& kept) { return std::abs(kept->rate - rate) <= kSameRate * rate; });
  if (known != kept_.end()) {
    std::rotate(known, known + 1, kept_.end());
    return kept_.back()->solver;
  }
  if (kept_.size() == kKeptMatrices) kept_.pop_front();
  Laplacian sum = reduced_[0];
  parallel_for(sum.weights.size(),
               [&](std::size_t k) { sum.weights[k] += rate * reduced_[1].weights[k]; });
  parallel_for(sum.size(), [&](std::size_t i) { sum.leak[i] += rate * reduced_[1].leak[i]; });
  kept_.push_back(
      std::make_unique<Shifted>(rate, Equations{std::move(sum), from_linear_}, context_));
  return kept_.back()->solver;
}

void StepEquations::balance_parts(double rate, std::span<const double> residual,
                                  FineValues& values) const {
  std::vector<double> shifts(residual.size());
  for (const std::vector<Index>& part : parts_) {
    double left = 0, leak = 0;
    for (const Index i : part) {
      left += residual[i];
      leak += reduced_[0].leak[i] + rate * reduced_[1].leak[i];
    }
    for (const Index i : part) shifts[i] = left / leak;
  }
  parallel_for(values.u.size(), [&](std::size_t v) {
    if (!system.is_given(v)) values.add(v, shifts[system.unknowns.group[v]]);
  });
}

std::vector<double> StepEquations::solve(double rate, std::span<const double> base, double accuracy,
                                         FineValues& values) {
  std::vector<double> surplus, change(base.size());
  double flow = 0;
  const auto residual = [&] {
    surplus = surplus_at_nodes(system, values);
    parallel_for(change.size(),
                 [&](std::size_t v) { change[v] = (values.u[v] - base[v]) + values.low[v]; });
    flow = parallel_sum(change.size(), [&](std::size_t v) {
      const double stored = rate * mass.row_times(v, change);
      surplus[v] -= stored;
      return std::abs(stored) / 2;
    });
    flow = std::max(flow, throughflow(system, values, surplus));
    return residual_of(system, system.unknowns, surplus);
  };
  std::vector<double> left = residual();
  for (int pass = 0; pass < kMostStepPasses; ++pass) {
    const auto [least, most] = std::ranges::minmax(change);
    const double size = std::max(-least, most), first_flow = flow;
    const auto found =
        solver(rate).solve(left, {.error = accuracy * size,
                                  .relative_error = accuracy,
                                  .residual_sum = kResidualPerAccuracy * accuracy * flow});
    if (!found) break;
    parallel_for(change.size(), [&](std::size_t v) {
      if (!system.is_given(v)) values.add(v, (*found)[system.unknowns.group[v]]);
    });
    left = residual();
    // A poor start overstates the flow and the change, by which the accuracy was set.
    const auto [new_least, new_most] = std::ranges::minmax(change);
    if (flow > first_flow / 3 && std::max(-new_least, new_most) > size / 3) break;
  }
  balance_parts(rate, left, values);
  left = residual();
  // A well gives its rate exactly. What is left at it is part of the residuals that cancel.
  for (const auto& [number, well] : system.wells)
    surplus[well.node] -= left[system.unknowns.group[well.node]];
  return surplus;
}

std::vector<double> StepEquations::response(double rate, std::span<const double> loads) {
  std::vector<double> x(loads.size());
  const auto found = solver(rate).solve(sum_to_unknowns(loads), {.reduction = kResponseReduction});
  for (std::size_t v = 0; v < x.size() && found; ++v) {
    if (!system.is_given(v)) x[v] = (*found)[system.unknowns.group[v]];
  }
  return x;
}

}  // namespace anisotet
