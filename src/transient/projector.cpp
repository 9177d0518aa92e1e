#include "transient/projector.hpp"

#include <numeric>

#include "discrete/pointwise/point_terms.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"
#include "space/nodal.hpp"
#include "transient/flux_correction.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

constexpr int kMostMassIterations = 200;

/// For each tetrahedron of a batch, the integrals of s times what the first guess misses.
struct Misfits {
  std::vector<double> own, richer;  ///< Times the polynomials of each order.
  std::vector<double> sizes;        ///< The mean of its size.
  ValueRange range;
};

}  // namespace

Projector::Projector(const Equations& onto, const System* richer, Sampler sampler)
    : u(onto.system.size()),
      misfit(u.size()),
      onto_(onto),
      mesh_(onto.system.mesh),
      space_(onto.system.space),
      richer_(richer),
      sampler_(std::move(sampler)),
      error_loads_(richer ? richer->size() : 0) {}

std::vector<double> Projector::storage_ratios(
    Batch tets, Rule<4> rule, const std::function<double(std::size_t)>& u_at) const {
  std::vector<double> ratios(tets.size() * rule.size(), 1);

  if (!richer_ || !onto_.system.traits.stores_by_u) return ratios;
  for (std::size_t i = 0; i < tets.size(); ++i) {
    const ElementMap<4> map(mesh_, tets[i]);
    std::vector<Vec3> places;
    std::vector<double> levels;
    for (const auto& point : rule) {
      levels.push_back(u_at(i * rule.size() + places.size()));
      places.push_back(map.place(point.at));
    }
    const LimitedLaws laws(places, levels, onto_.system.terms->limits,
                           std::max(largest_size(levels), std::abs(onto_.problem.level)));
    const double mean = onto_.capacity().of_tets()[tets[i]] / map.measure();
    std::ranges::transform(laws.storage_of(law_of<4>(mesh_, onto_.problem, tets[i]).storage),
                           &ratios[i * rule.size()], [&](double own) { return own / mean; });
  }
  return ratios;
}

void Projector::project(Rule<4> rule) {
  interpolate();
  interpolant_ = u;
  const std::vector<double> change = solve_mass(integrate_misfit(rule));
  for (std::size_t v = 0; v < u.size(); ++v) u[v] += change[v];
  sampled = merged_on(onto_.system, sampled);
}

Projection Projector::finish(const ValueRange& range, bool keep_range) && {
  const System& system = onto_.system;
  const ValueBounds bounds{range.lowest, range.highest, {}, {}};
  for (const auto& [well, hub] : system.hub_nodes) u[hub] = range.lowest;
  if (keep_range) {
    const Grouping all{first_elements(u.size()), u.size(), system.halo};
    const ConnectedParts parts = number_parts(coupled_rows(onto_.mass()), u.size(), system.halo);
    correct_fluxes(system, {onto_.mass().graph, onto_.mass().leak, all, parts}, bounds, false, u);
  }
  for (std::size_t v = 0; v < u.size(); ++v) interpolant_[v] -= u[v];
  if (richer_) add_to_error(MeshFunction(mesh_, space_, interpolant_));
  return {std::move(u), bounds, std::move(error_loads_)};
}

void Projector::interpolate() {
  std::vector<Index> tet_at(space_.size(mesh_), kNone);
  for (std::size_t t = 0; t < mesh_.tets.size(); ++t) {
    for (const Index node : space_.of_tet(mesh_, t)) tet_at[node] = Index(t);
  }
  std::vector<double> values(u.size());
  const std::vector<Index> used =
      parallel_select(tet_at.size(), [&](std::size_t v) { return tet_at[v] != kNone; });
  for_each_batch(
      used,
      [&](Batch nodes) {
        std::vector<Index> tets;
        std::vector<Vec3> places;
        for (const Index node : nodes) {
          tets.push_back(tet_at[node]);
          places.push_back(space_.place(mesh_, node));
        }
        const std::vector<Sample> samples = sampler_(tets, places);
        for (std::size_t k = 0; k < nodes.size(); ++k) values[nodes[k]] = samples[k].value;
      },
      4 * kBatchSize);
  onto_.system.halo.refresh(values);
  const NodalForm form(basis_of(4, space_.order()));
  for (const Index node : used) sampled.note(values[node]);
  parallel_for(mesh_.tets.size(), [&](std::size_t t) {
    const LocalNodes nodes = space_.of_tet(mesh_, t);
    for (int i = 0; i < nodes.count; ++i) {
      if (tet_at[nodes[i]] == Index(t))
        u[nodes[i]] = form.coefficient(i, [&](int j) { return values[nodes[j]]; });
    }
  });
  onto_.system.halo.refresh(u);
}

std::vector<double> Projector::integrate_misfit(Rule<4> rule) {
  const Shapes<4> own(rule, space_.order()), next(rule, space_.order() + 1);
  const std::size_t own_size = own.basis.size(), next_size = next.basis.size();
  const auto integrate = [&](Batch tets) {
    std::vector<Index> holders;
    std::vector<Vec3> places;
    for (const Index t : tets) {
      const Cell<4> cell(mesh_, t, own);
      holders.insert(holders.end(), cell.points(), t);
      for (std::size_t q = 0; q < cell.points(); ++q) places.push_back(cell.place(q));
    }
    const std::vector<Sample> samples = sampler_(holders, places);
    const std::vector<double> ratios =
        storage_ratios(tets, rule, [&](std::size_t k) { return samples[k].value; });
    Misfits sums{std::vector<double>(own_size * tets.size()),
                 std::vector<double>(next_size * tets.size()),
                 std::vector<double>(tets.size()),
                 {}};
    for (std::size_t i = 0; i < tets.size(); ++i) {
      const Cell<4> cell(mesh_, tets[i], own), richer(mesh_, tets[i], next);
      const LocalValues guess = MeshFunction(mesh_, space_, u).on_tet(tets[i]);
      for (std::size_t q = 0; q < cell.points(); ++q) {
        const auto [value, error] = samples[i * cell.points() + q];
        const double missed = -cell.value_above(value, q, guess),
                     share = cell.weight(q) / cell.measure;
        const double weight = share * onto_.capacity().of_tets()[tets[i]];
        cell.spread(q, weight * missed, &sums.own[i * own_size]);
        richer.spread(q, weight * ratios[i * cell.points() + q] * (missed + error),
                      &sums.richer[i * next_size]);
        sums.range.note(value);
        sums.sizes[i] += share * std::abs(missed);
      }
    }
    return sums;
  };
  std::vector<double> loads(u.size());
  const auto gather = [&](Batch tets, const Misfits& sums) {
    sampled.merge(sums.range);
    for (std::size_t i = 0; i < tets.size(); ++i) {
      const LocalNodes nodes = space_.of_tet(mesh_, tets[i]);
      for (int k = 0; k < nodes.count; ++k) {
        loads[nodes[k]] += sums.own[i * own_size + k];
        misfit[nodes[k]] = std::max(misfit[nodes[k]], sums.sizes[i]);
      }
      if (richer_) add_to_error(tets[i], &sums.richer[i * next_size]);
    }
  };
  gather_batches(first_elements(own_tets(mesh_)), integrate, gather, kBatchSize / 2);
  onto_.system.halo.collect(loads);
  onto_.system.halo.combine(misfit,
                            [](double& most, double other) { most = std::max(most, other); });
  return loads;
}

void Projector::add_to_error(std::size_t t, const double* loads) {
  for (const Index node : richer_->space.of_tet(mesh_, t)) error_loads_[node] += *loads++;
}

void Projector::add_to_error(const MeshFunction& more) {
  const Rule<4> rule = rule_of_degree<4>(2 * space_.order() + 1);
  const Shapes<4> own(rule, space_.order()), next(rule, space_.order() + 1);
  const std::size_t size = next.basis.size();
  const auto integrate = [&](Batch tets) {
    std::vector<double> loads(size * tets.size());
    const std::vector<double> ratios = storage_ratios(tets, rule, [&](std::size_t k) {
      return MeshFunction(mesh_, space_, u).value(tets[k / rule.size()], rule[k % rule.size()].at);
    });
    for (std::size_t i = 0; i < tets.size(); ++i) {
      const Cell<4> cell(mesh_, tets[i], own), richer(mesh_, tets[i], next);
      const LocalValues coefficients = more.on_tet(tets[i]);
      const double storage = onto_.capacity().of_tets()[tets[i]] / cell.measure;
      for (std::size_t q = 0; q < cell.points(); ++q)
        richer.spread(q,
                      cell.weight(q) * storage * ratios[i * cell.points() + q] *
                          cell.value_above(0, q, coefficients),
                      &loads[size * i]);
    }
    return loads;
  };
  gather_batches(first_elements(own_tets(mesh_)), integrate,
                 [&](Batch tets, const std::vector<double>& loads) {
                   for (std::size_t i = 0; i < tets.size(); ++i)
                     add_to_error(tets[i], &loads[size * i]);
                 });
}

std::vector<double> Projector::solve_mass(std::vector<double> loads) const {
  const Halo& halo = onto_.system.halo;
  const std::vector<double> diagonal = diagonal_of(onto_.mass());
  ConjugateGradients search(std::move(loads), halo.team());
  for (int iteration = 0; iteration < kMostMassIterations; ++iteration) {
    const auto& now = search.precondition([&](std::span<const double> r, std::span<double> z) {
      parallel_for(r.size(),
                   [&](std::size_t v) { z[v] = diagonal[v] > 0 ? r[v] / diagonal[v] : 0; });
      halo.refresh(z);
    });
    if (!(now.energy > kLeastEnergy) ||
        now.largest_z <= tuning::kProjectionAccuracy * now.largest_x)
      break;
    search.step([&](auto x, auto y) { return multiply(onto_.mass(), x, y); });
  }
  return std::move(search).solution();
}

}  // namespace anisotet
