#include "discrete/pointwise/point_equations.hpp"

#include <algorithm>
#include <cmath>

#include "discrete/equations.hpp"
#include "discrete/pointwise/lasting_bounds.hpp"
#include "discrete/tuning.hpp"
#include "mesh/elements.hpp"
#include "model/smoothing.hpp"

namespace anisotet {

PointEquations::PointEquations(System& system, Problem& problem, const Capacity* capacity,
                               SolverContext& context)
    : system_(system),
      problem_(problem),
      context_(context),
      others_(on_one_graph(
          system.matrix, capacity ? capacity->matrix(system, Assembly::surfaces) : system.matrix)),
      tangent_(system) {
  DisjointSets sets = coupled_rows(others_[0]);
  system.terms->join_nodes(sets);
  for (const auto& [node, to, offset] : system.constraints.ties()) sets.join(node, to);
  parts_ = number_parts(std::move(sets), system.size(), system.halo);
}

const ValueBounds& PointEquations::find_bounds(const ValueBounds* earlier) {
  const bool is_same =
      !earlier || (earlier->lower == bounds_.lower && earlier->upper == bounds_.upper);
  if (!std::exchange(are_bounds_current_, true) || !is_same) {
    restore_laws();
    bounds_ = lasting_bounds(system_, earlier);
  }
  system_.terms->limits = bounds_.range();
  return bounds_;
}

void PointEquations::restore_laws() {
  if (!unsmoothed_) return;
  for (auto& [region, law] : problem_.materials) law = unsmoothed_->materials.at(region);
  for (auto& [tag, surface] : problem_.surfaces) surface.law = unsmoothed_->surfaces.at(tag).law;
  unsmoothed_.reset();
}

void PointEquations::smooth_laws(std::span<const double> u) {
  const double share = context_.smoothing;
  if (share == 0) return restore_laws();
  const auto [lowest, highest] = value_range(system_, u);
  ValueRange range = bounds_.range();
  const double reach = std::max(highest - lowest, std::abs(problem_.level - lowest));
  if (!bounds_.lower) range.lowest = lowest - reach;
  if (!bounds_.upper) range.highest = highest + reach;
  if (unsmoothed_ && share == smoothed_by_ && range.lowest == smoothed_within_.lowest &&
      range.highest == smoothed_within_.highest)
    return;
  restore_laws();
  if (!(range.lowest < range.highest)) return;
  unsmoothed_ = problem_;
  smoothed_by_ = share;
  smoothed_within_ = range;
  const double width = share * (bounds_.upper.value_or(highest) - bounds_.lower.value_or(lowest));
  if (!(width > 0)) return;
  const Mesh& mesh = system_.mesh;
  for (auto& [region, law] : problem_.materials) {
    const auto first = std::ranges::find(mesh.regions, region);
    const auto place = team_of(mesh).first(
        first == mesh.regions.end()
            ? std::nullopt
            : std::optional(centroid(corners(mesh, mesh.tets[first - mesh.regions.begin()]))));
    if (place) smooth_in_u(range, width, *place, law);
  }
  for (auto& [tag, surface] : problem_.surfaces) smooth_in_u(range, width, {}, surface.law);
}

void PointEquations::set_time(double time) {
  if (!system_.traits.loads_vary) return problem_.set_time(time);
  restore_laws();
  problem_.set_time(time);
  system_.update_data();
  are_bounds_current_ = false;
  is_current_ = is_current_ && !system_.traits.terms_vary;
}

PointEquations::Surplus PointEquations::surplus(const FineValues& values, const Shift& shift,
                                                PointTerms::Request request, bool linearises) {
  Surplus found{surplus_of_matrix(system_, values)};
  linearises = linearises && !is_current_;
  if (linearises) request.tangent = &tangent_.data;
  found.stored = system_.terms->add_surplus(values, request, found.at_nodes);
  if (linearises) {
    ++linearisations_;
    is_current_ = !system_.traits.is_nonlinear;
  }
  if (shift.rate == 0) return found;
  std::vector<double> change(values.u.size()), stored(change.size());
  for (std::size_t v = 0; v < change.size(); ++v)
    change[v] = shift.rate * ((values.u[v] - shift.base[v]) + values.low[v]);
  anisotet::multiply(others_[1], change, stored);
  for (std::size_t v = 0; v < change.size(); ++v) found.at_nodes[v] -= stored[v];
  found.stored += system_.halo.team().sum(sum_of(stored));
  return found;
}

void PointEquations::multiply(double rate, std::span<const double> x, std::span<double> y) const {
  parallel_for(y.size(), [&](std::size_t v) {
    y[v] = others_[0].row_times(v, x) + rate * others_[1].row_times(v, x);
  });
  tangent_.add_product(1, x, y, rate);
}

Laplacian PointEquations::others(double rate) const {
  return sum_on_one_graph(others_[0], rate, others_[1]);
}

Laplacian PointEquations::symmetric_matrix(double rate) const {
  return tangent_.assembled({1, rate, TangentPart::Form::symmetric}, others(rate));
}

std::vector<double> PointEquations::inverse_diagonal(double rate) const {
  std::vector<double> at_nodes = tangent_.diagonal(rate);
  const std::vector<double> rest = diagonal_of(others(rate));
  for (std::size_t v = 0; v < rest.size(); ++v) at_nodes[v] += system_.halo.owns(v) ? rest[v] : 0;
  std::vector<double> inverse = system_.constraints.to_unknowns(at_nodes);
  system_.unknowns().halo.refresh(inverse);
  for (double& entry : inverse) entry = 1 / entry;
  return inverse;
}

void PointEquations::make_solver(Kept& kept, const LinearSolver* like) {
  kept.solver.reset();
  const Grouping& unknowns = system_.unknowns();
  kept.linear = reduce(system_, symmetric_matrix(kept.rate), unknowns, false);
  kept.linear.unsymmetric = {
      [this, &kept, in = std::vector<double>(system_.size()),
       out = std::vector<double>(system_.size())](std::span<const double> x, std::span<double> y,
                                                  bool transposed) mutable {
        system_.constraints.to_nodes(x, in);
        tangent_.is_transposed = transposed;
        multiply(kept.rate, in, out);
        tangent_.is_transposed = false;
        system_.constraints.to_unknowns(out, y);
      },
      [this, &kept, &unknowns] {
        return select_rows(tangent_.assembled(kept.rate, others(kept.rate)), unknowns);
      },
      inverse_diagonal(kept.rate)};
  kept.solver.emplace(kept.linear, context_, like);
  // The symmetric part says little of a steady flow.
  if (kept.rate == 0 && system_.traits.has_velocity &&
      context_.preconditioner == Preconditioner::automatic && system_.may_factorise)
    kept.solver->factorise_within(tuning::kOperationsOfFlow *
                                  double(entry_count(kept.linear.matrix)));
}

LinearSolver& PointEquations::jacobian(double rate) {
  auto own =
      std::ranges::find_if(kept_, [&](const auto& kept) { return is_same_rate(kept->rate, rate); });
  const bool is_known = own != kept_.end();
  if (!is_known)
    own = kept_.size() == tuning::kKeptMatrices ? kept_.begin()
                                                : kept_.insert(own, std::make_unique<Kept>());
  std::rotate(own, own + 1, kept_.end());
  Kept& kept = *kept_.back();
  const bool is_outdated = std::exchange(kept.linearisation, linearisations_) != linearisations_;
  if (!is_known) kept.rate = rate;
  const bool has_factors = kept.solver && kept.solver->factor_operations();
  if (!kept.solver ||
      (!has_factors && (!is_known || kept.solver->wear() > tuning::kWearOfCycles))) {
    const std::optional<LinearSolver>& first = kept_.front()->solver;
    make_solver(kept, kept_.size() > 1 && first ? &*first : nullptr);
  } else if (auto& matrix = kept.linear.unsymmetric; matrix && (is_outdated || !is_known)) {
    matrix->inverse_diagonal = inverse_diagonal(rate);
    is_known ? kept.solver->outdate() : kept.solver->factorise_again();
  }
  return kept.solver.value();
}

std::vector<double> PointEquations::contents(std::span<const double> u) const {
  std::vector<double> all = system_.terms->contents(u);
  for (std::size_t v = 0; v < all.size(); ++v) all[v] += others_[1].leak[v] * u[v];
  return all;
}

}  // namespace anisotet
