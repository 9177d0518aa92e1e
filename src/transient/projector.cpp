#include "transient/projector.hpp"

#include <numeric>

#include "algebra/conjugate_gradients.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

constexpr double kProjectionAccuracy = 1e-4;
constexpr int kMostMassIterations = 200;

}  // namespace

Projector::Projector(const StepEquations& onto, const System* richer, Sampler sampler)
    : u(onto.system.size()),
      misfit(u.size()),
      onto_(onto),
      mesh_(onto.system.mesh),
      space_(onto.system.space),
      richer_(richer),
      sampler_(std::move(sampler)) {}

void Projector::project(std::span<const QuadraturePoint<4>> rule) {
  interpolate();
  interpolant_ = u;
  const std::vector<double> change = solve_mass(integrate_misfit(rule));
  for (std::size_t v = 0; v < u.size(); ++v) u[v] += change[v];
}

Handover Projector::finish(const ValueBounds& range, bool keep_range) && {
  Grouping all{std::vector<Index>(u.size()), u.size()};
  std::iota(all.group.begin(), all.group.end(), 0);
  if (keep_range)
    correct_fluxes(onto_.system, {onto_.mass.graph, onto_.mass.leak, all}, range, false, u);
  for (std::size_t v = 0; v < u.size(); ++v) interpolant_[v] -= u[v];
  if (richer_) add_to_error(MeshFunction(mesh_, space_, interpolant_));
  return {std::move(u), range, std::move(error_loads_)};
}

template <class Own, class Gather>
void Projector::for_each_tet(const Own& own, const Gather& gather) const {
  constexpr std::size_t kBatch = 4 * kBlockSize;
  std::vector<decltype(own(0))> results(kBatch);
  for (std::size_t first = 0; first < mesh_.tets.size(); first += kBatch) {
    const std::size_t count = std::min(kBatch, mesh_.tets.size() - first);
    parallel_for(
        count, [&](std::size_t i) { results[i] = own(first + i); }, kCostlyBlockSize);
    for (std::size_t i = 0; i < count; ++i) gather(first + i, results[i]);
  }
}

void Projector::interpolate() {
  const auto at_nodes = [&](std::size_t t) {
    const LocalNodes nodes = space_.of_tet(mesh_, t);
    LocalValues values{};
    for (int i = 0; i < nodes.count; ++i)
      values[i] = sampler_(t, space_.place(mesh_, nodes[i])).value;
    return values;
  };
  for_each_tet(at_nodes, [&](std::size_t t, const LocalValues& values) {
    const LocalNodes nodes = space_.of_tet(mesh_, t);
    for (int i = 0; i < nodes.count; ++i) sampled.note(u[nodes[i]] = values[i]);
  });
  for (std::size_t v = mesh_.points.size(); v < space_.size(mesh_); ++v) {
    const auto ends = space_.parents(mesh_, v);
    u[v] += ((u[v] - u[ends[0]]) + (u[v] - u[ends[1]])) / 2;
  }
}

std::vector<double> Projector::integrate_misfit(std::span<const QuadraturePoint<4>> rule) {
  struct Integrals {
    LocalValues own{}, richer{};
    ValueRange range;
    double size = 0;
  };
  const auto tabulate = [&](int order) {
    std::vector<LocalValues> table(rule.size());
    for (std::size_t q = 0; q < rule.size(); ++q) {
      for (int i = 0; i < basis_of(4, order).size(); ++i)
        table[q][i] = basis_of(4, order).value(i, rule[q].at);
    }
    return table;
  };
  const std::vector<LocalValues> own = tabulate(space_.order()),
                                 next = tabulate(space_.order() + 1);
  const auto integrate = [&](std::size_t t) {
    const auto p = corners(mesh_, mesh_.tets[t]);
    const LocalValues c = MeshFunction(mesh_, space_, u).on_tet(t);
    Integrals sums;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const auto [value, error] = sampler_(t, rule[q].place(p));
      double missed = 0;
      for (int i = 0; i < kMostLocalNodes; ++i) missed += (value - c[i]) * own[q][i];
      const double weight = rule[q].weight * onto_.capacity.of_tets()[t];
      for (int i = 0; i < kMostLocalNodes; ++i) {
        sums.own[i] += weight * missed * own[q][i];
        sums.richer[i] += weight * (missed + error) * next[q][i];
      }
      sums.range.note(value);
      sums.size += rule[q].weight * std::abs(missed);
    }
    return sums;
  };
  std::vector<double> loads(u.size());
  if (richer_) error_loads_.resize(richer_->size());
  for_each_tet(integrate, [&](std::size_t t, const Integrals& sums) {
    const LocalNodes nodes = space_.of_tet(mesh_, t);
    for (int i = 0; i < nodes.count; ++i) {
      loads[nodes[i]] += sums.own[i];
      misfit[nodes[i]] = std::max(misfit[nodes[i]], sums.size);
    }
    sampled.note(sums.range.lowest);
    sampled.note(sums.range.highest);
    if (richer_) add_to_error(t, sums.richer);
  });
  return loads;
}

void Projector::add_to_error(std::size_t t, const LocalValues& loads) {
  const LocalNodes nodes = richer_->space.of_tet(mesh_, t);
  for (int i = 0; i < nodes.count; ++i) error_loads_[nodes[i]] += loads[i];
}

void Projector::add_to_error(const MeshFunction& more) {
  const Basis& basis = basis_of(4, space_.order() + 1);
  const auto integrate = [&](std::size_t t) {
    LocalValues loads{};
    for (const auto& [at, weight] : fourteen_point_rule()) {
      const double own = weight * onto_.capacity.of_tets()[t] * more.value(t, at);
      for (int i = 0; i < basis.size(); ++i) loads[i] += own * basis.value(i, at);
    }
    return loads;
  };
  for_each_tet(integrate, [&](std::size_t t, const LocalValues& loads) { add_to_error(t, loads); });
}

std::vector<double> Projector::solve_mass(std::vector<double> loads) const {
  const std::vector<double> diagonal = diagonal_of(onto_.mass);
  ConjugateGradients search(std::move(loads), Team::alone());
  for (int iteration = 0; iteration < kMostMassIterations; ++iteration) {
    const auto& now = search.precondition([&](std::span<const double> r, std::span<double> z) {
      parallel_for(r.size(),
                   [&](std::size_t v) { z[v] = diagonal[v] > 0 ? r[v] / diagonal[v] : 0; });
    });
    if (!(now.energy > kLeastEnergy) || now.largest_z <= kProjectionAccuracy * now.largest_x) break;
    search.step([&](auto x, auto y) { return multiply(onto_.mass, x, y); });
  }
  return std::move(search).solution();
}

}  // namespace anisotet
