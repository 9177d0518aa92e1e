#include "discrete/equations.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "discrete/element_matrix.hpp"
#include "discrete/pointwise/point_equations.hpp"
#include "discrete/tuning.hpp"
#include "mesh/share.hpp"
#include "model/totals.hpp"

namespace anisotet {
namespace {

Problem with_totals_spread(const Mesh& mesh, Problem problem) {
  spread_totals(mesh, problem);
  return problem;
}

/// Right angles give linear elements many zeros, which are worth dropping.
Laplacian on_unknowns(const System& system, const Laplacian& matrix, const Grouping& unknowns) {
  return (system.space.is_linear() ? contract : select_rows)(matrix, unknowns);
}

/// The way to these unknowns from those of linear elements, unless they are those.
std::optional<Interpolation> from_linear_unknowns(const System& system, const Grouping& unknowns) {
  if (system.space.is_linear()) return {};
  const int order = system.space.order();
  std::vector<Index> parents(order * unknowns.count, kNone);
  Index linear = 0;
  for (std::size_t node = 0; node < unknowns.group.size(); ++node) {
    const Index own = unknowns.group[node];
    if (own == kNone) continue;
    Index* row = &parents[order * std::size_t(own)];
    if (node < system.mesh.points.size() || system.is_drain(node)) {
      std::fill_n(row, order, own);
      linear = std::max(linear, own + 1);
    } else if (own >= linear) {
      const auto vertices = system.space.parents(system.mesh, node);
      for (int k = 0; k < order; ++k) row[k] = unknowns.group[vertices[k]];
    }
  }
  std::vector<Index> coarse(unknowns.count, kNone);
  std::iota(coarse.begin(), coarse.begin() + linear, 0);
  return Interpolation(std::move(parents), order, linear, unknowns.halo.of_groups(coarse, linear));
}

}  // namespace

std::vector<Index> turns_of_unknowns(const System& system, const Dissection* dissection,
                                     const Grouping& unknowns) {
  if (!dissection) return {};
  const std::vector<Index> of_nodes =
      dissection->turns_of(system.mesh, system.space, system.size());
  std::vector<Index> turns(unknowns.count);
  for (std::size_t v = 0; v < of_nodes.size(); ++v) {
    const Index own = unknowns.group[v];
    // A well reaches all over the mesh.
    if (own != kNone)
      turns[own] = system.holder[v] ? std::numeric_limits<Index>::max() : of_nodes[v];
  }
  for (const Constraints::Tie& tie : system.constraints.ties()) {
    if (unknowns.group[tie.node] != kNone)
      turns[unknowns.group[tie.node]] = std::numeric_limits<Index>::max();
  }
  return turns;
}

LinearSystem reduce(const System& system, const Laplacian& matrix, const Grouping& unknowns,
                    bool drops_zeros) {
  return {drops_zeros ? on_unknowns(system, matrix, unknowns) : select_rows(matrix, unknowns),
          from_linear_unknowns(system, unknowns),
          turns_of_unknowns(system, system.dissection.get(), unknowns), system.may_factorise};
}

Equations::Equations(const Mesh& mesh, Problem posed, int order, SolverContext& context,
                     std::span<const double> factors, bool may_factorise)
    : problem(with_totals_spread(mesh, std::move(posed))),
      system(mesh, problem, order),
      context_(context) {
  const std::size_t nodes = system.halo.team().sum(system.halo.own_count(system.size()));
  system.may_factorise =
      (system.terms || (may_factorise && !system.space.is_linear())) &&
      double(nodes) <= (mesh.share ? tuning::kMostGatheredNodes
                                   : std::sqrt(context.reuse) * tuning::kMostFactorisedNodes);
  if (system.may_factorise && !mesh.share) system.dissection = std::make_shared<Dissection>(mesh);
  if (problem.is_in_time) capacity_ = std::make_unique<Capacity>(mesh, problem, order, factors);
  if (system.terms) {
    system.terms->factors = {factors.begin(), factors.end()};
    pointwise = std::make_unique<PointEquations>(system, problem, capacity_.get(), context);
  }
  if (!problem.is_in_time) return;
  const Grouping& unknowns = system.unknowns();
  mass_ = capacity_->matrix(system);
  reduced_ = on_one_graph(on_unknowns(system, system.matrix, unknowns),
                          on_unknowns(system, mass_, unknowns));
  from_linear_ = from_linear_unknowns(system, unknowns);
  turns_ = turns_of_unknowns(system, system.dissection.get(), unknowns);
  held_ = system.constraints.to_unknowns(mass_.leak);
  parts_ = number_parts(coupled_rows(reduced_[0]), unknowns.count, unknowns.halo);
}

Equations::~Equations() = default;

void Equations::set_time(double time) {
  if (pointwise) return pointwise->set_time(time);
  problem.set_time(time);
  if (system.traits.loads_vary) system.update_data();
}

void Equations::multiply(double rate, std::span<const double> x, std::span<double> y) const {
  if (pointwise) return pointwise->multiply(rate, x, y);
  parallel_for(y.size(), [&](std::size_t v) {
    y[v] = system.matrix.row_times(v, x) + rate * mass_.row_times(v, x);
  });
}

Defect Equations::residual(const FineValues& values, const Shift& shift) const {
  Defect defect{surplus_at_nodes(system, values)};
  if (shift.rate == 0) {
    const auto [lowest, highest] = value_range(system, values.u);
    defect.size = highest - lowest;
    defect.magnitude = std::max(-lowest, highest);
  } else {
    std::vector<double> change(values.u.size()), stored(change.size());
    parallel_for(change.size(),
                 [&](std::size_t v) { change[v] = (values.u[v] - shift.base[v]) + values.low[v]; });
    anisotet::multiply(mass_, change, stored);
    defect.flow = system.halo.team().sum(parallel_sum(change.size(), [&](std::size_t v) {
      defect.surplus[v] -= shift.rate * stored[v];
      return shift.rate * std::abs(stored[v]) / 2;
    }));
    defect.size = largest_size(change, system.halo.team());
  }
  defect.flow = std::max(defect.flow, throughflow(system, values, defect.surplus));
  return defect;
}

LinearSystem Equations::shifted_system(double rate) const {
  if (!problem.is_in_time) {
    LinearSystem linear = reduce(system, system.matrix, system.unknowns());
    if (system.space.order() >= tuning::kLowestOrderByElements)
      linear.make_product = [this] { return product_by_elements(system); };
    return linear;
  }
  return {sum_on_one_graph(reduced_[0], rate, reduced_[1]), from_linear_, turns_,
          system.may_factorise};
}

LinearSolver& Equations::jacobian(double rate) {
  if (pointwise) return pointwise->jacobian(rate);
  const auto known =
      std::ranges::find_if(kept_, [&](const auto& kept) { return is_same_rate(kept->rate, rate); });
  if (known != kept_.end()) {
    std::rotate(known, known + 1, kept_.end());
  } else {
    if (kept_.size() >= kept_matrices) kept_.pop_front();
    kept_.push_back(std::make_unique<Shifted>(rate, shifted_system(rate), context_,
                                              kept_.empty() ? nullptr : &kept_.back()->solver));
  }
  return kept_.back()->solver;
}

double Equations::content(std::span<const double> u) const {
  return pointwise ? system.halo.team().sum(sum_of(pointwise->contents(u))) : held(u);
}

double Equations::held(std::span<const double> values) const {
  return sum_over(system.halo, values.size(),
                  [&](std::size_t v) { return mass_.leak[v] * values[v]; });
}

std::vector<double> Equations::leaks_of_parts(double rate) const {
  std::vector<double> leaks(parts_.count);
  for (std::size_t i = 0; i < parts_.of.size(); ++i)
    leaks[parts_.of[i]] += reduced_[0].leak[i] + rate * reduced_[1].leak[i];
  return system.halo.team().sum(std::move(leaks));
}

}  // namespace anisotet
