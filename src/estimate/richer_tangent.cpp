// What a RicherSpace does only for a pointwise problem.

#include <bit>
#include <cmath>

#include "algebra/conjugate_gradients.hpp"
#include "algebra/subspace.hpp"
#include "estimate/richer_space.hpp"
#include "estimate/tuning.hpp"
#include "model/terms.hpp"

namespace anisotet {

void RicherSpace::linearise(const FineValues& poorer, const Shift& shift) {
  PointTerms& terms = *system_.terms;
  terms.limits = poorer_.terms->limits;
  terms.factors = poorer_.terms->factors;
  const auto lift = [&](std::span<const double> u) {
    return shift.rate == 0 ? std::vector<double>() : lifted(FineValues::of({u.begin(), u.end()})).u;
  };
  const std::vector<double> base = lift(shift.base), start = lift(shift.start);
  const PointTerms::Storing storing = terms.storing_of({shift.rate, base, start, shift.reach});
  const bool is_new = !tangent_ || system_.traits.is_nonlinear || system_.traits.terms_vary;
  if (!tangent_) tangent_ = std::make_unique<Tangent>(system_);
  linearised_at_ = lifted(poorer);
  surplus_there_ = surplus_of_matrix(system_, linearised_at_);
  terms.add_surplus(linearised_at_, {&storing, is_new ? &tangent_->data : nullptr}, surplus_there_);
  if (shift.rate > 0) {
    std::vector<double> change = linearised_at_.u;
    add_scaled(-1, base, change);
    for (std::size_t v = 0; v < change.size(); ++v)
      surplus_there_[v] -= shift.rate * other_capacity_.row_times(v, change);
  }
  if (!is_new) return;
  factorised_.reset();
  find_diagonal();
  find_conductions();
}

void RicherSpace::find_conductions() {
  const Problem& problem = system_.problem;
  if (std::ranges::none_of(problem.materials,
                           [](const auto& entry) { return entry.second.diffusion.varies.in_u; }))
    return;
  const Mesh& mesh = system_.mesh;
  const MeshFunction u(mesh, system_.space, linearised_at_.u);
  const Rule<4> rule = rule_of_degree<4>(2);
  conductions_.resize(mesh.tets.size());
  for_each_batch(first_elements(mesh.tets.size()), [&](Batch tets) {
    std::vector<double> levels(tets.size() * rule.size());
    for (std::size_t k = 0; k < levels.size(); ++k)
      levels[k] = system_.terms->limits.nearest_to(
          u.value(tets[k / rule.size()], rule[k % rule.size()].at));
    const std::vector<Sym3> own = sample_term(mesh, problem, &Law::diffusion, tets, rule, levels);
    const std::vector<Sym3> usual = sample_term(mesh, problem, &Law::diffusion, tets, rule);
    for (std::size_t i = 0, k = 0; i < tets.size(); ++i) {
      double mean = 0;
      for (const std::size_t end = k + rule.size(); k < end; ++k)
        mean += trace(own[k]) / trace(usual[k]) / double(rule.size());
      conductions_[tets[i]] = std::max(mean, tuning::kLeastConduction);
    }
  });
}

RicherSpace::Change RicherSpace::unsymmetric_correction(
    std::vector<double> residual, Care care, double energy, Gain before,
    const KrylovSearch::Map& precondition) const {
  KrylovSearch search(std::move(residual), inverse_diagonal_, KrylovSearch::Aim::galerkin,
                      tuning::kKeptDirections, system_.halo.team());
  std::vector<double> gained{before.energy};
  const double first = search.residual_norm();
  bool settled = !(first * first > kLeastEnergy + tuning::kNegligibleEnergy * energy);
  for (int direct_steps = 0;
       !settled && std::ssize(gained) <= tuning::of_order(poorer_.space.order()).most_iterations;) {
    notify(progress_, "estimate", 1 - 30.0 / double(30 + gained.size()));
    if (std::has_single_bit(gained.size()))
      factorise_within(std::max(tuning::kUsualIterations / 2, 2.0 * double(gained.size())));
    const double gain = search.step(precondition, [&](auto x, auto y) { multiply(x, y); });
    gained.push_back(gained.back() + std::abs(gain));
    direct_steps += factorised_ ? 1 : 0;
    const double left = search.residual_norm() / first;
    settled = gain == 0 || left < tuning::kSolvedResidual ||
              (left < tuning::kUnsettledResidual &&
               has_settled(gained, direct_steps, care, before.iterations));
  }
  if (gained.size() > 1 && !factorised_) correct_coarsely(search.x, search.residual);
  return {std::move(search.x), settled, {gained.back(), gained.size()}};
}

void RicherSpace::transpose(bool is_transposed) const {
  if (!tangent_) return;
  tangent_->is_transposed = solver_->is_transposed = is_transposed;
  if (factorised_) factorised_->solver.is_transposed = is_transposed;
}

}  // namespace anisotet
