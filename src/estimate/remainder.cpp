// Where the solution is smooth, each order changes far less than the one before, and little
// remains. Where it behaves like r^a, the error's energy falls only as the order to the power -4a.
// The ratio of the last two changes tells these apart.
#include "estimate/remainder.hpp"

#include <functional>

#include "core/parallel.hpp"
#include "estimate/contacts.hpp"
#include "estimate/tuning.hpp"
#include "space/nodal.hpp"

namespace anisotet {
namespace {

/// A function less its interpolant of a lower order.
std::vector<double> above_order(const System& system, std::span<const double> u, int order) {
  const Basis &own = basis_of(4, system.space.order()), &low = basis_of(4, order);
  const NodalForm from_own(own), from_low(low);
  // For each polynomial, the coefficients of its interpolant.
  std::vector<LocalValues> images(own.size(), LocalValues(own.size()));
  for (int j = 0; j < own.size(); ++j) {
    LocalValues lower(low.size()), values(own.size());
    for (int i = 0; i < low.size(); ++i)
      lower[i] = from_low.coefficient(i, [&](int k) { return own.value(j, node_place(low, k)); });
    for (int i = 0; i < own.size(); ++i)
      values[i] = polynomial_value(order, lower, node_place(own, i));
    for (int i = 0; i < own.size(); ++i)
      images[j][i] = from_own.coefficient(i, [&](int k) { return values[k]; });
  }
  std::vector<double> rest(u.begin(), u.end());
  std::vector<bool> is_done(rest.size());
  for (std::size_t t = 0; t < system.mesh.tets.size(); ++t) {
    const LocalNodes nodes = system.space.of_tet(system.mesh, t);
    for (int i = 0; i < nodes.count; ++i) {
      if (is_done[nodes[i]]) continue;
      is_done[nodes[i]] = true;
      double sum = 0;
      for (int j = 0; j < nodes.count; ++j) sum += images[j][i] * (u[nodes[i]] - u[nodes[j]]);
      rest[nodes[i]] = sum;
    }
  }
  return rest;
}

bool has_one_material(const Problem& problem) {
  const Coefficient<Sym3>& first = problem.materials.begin()->second.diffusion;
  return std::ranges::all_of(problem.materials, [&](const auto& entry) {
    const Coefficient<Sym3>& own = entry.second.diffusion;
    return !own.varies.may_jump && !own.varies.is_cellwise &&
           (problem.materials.size() == 1 || (own.is_constant() && own.constant == first.constant));
  });
}

double usual_factor(const System& solved, double ratio) {
  const tuning::Remainder& model = tuning::of_order(solved.space.order()).remainder;
  const double factor = model.least + model.slope * ratio;
  if (has_one_material(solved.problem)) return std::min(factor, model.most_in_one_material);
  return std::min(factor + model.crosswise_slope * std::max(0.0, ratio - model.crosswise_ratio),
                  model.most);
}

}  // namespace

double ratio_of_changes(const RicherSpace& space, std::span<const double> richer,
                        std::span<const double> changes) {
  const System& system = space.system();
  const int order = space.poorer().space.order();
  const std::vector<double> earlier = order > 1 ? above_order(system, richer, order - 1)
                                                : std::vector(richer.begin(), richer.end());
  const std::vector<double> before = space.energies_of_solution(earlier);
  const double all = sum_over_tets(system.mesh, [&](std::size_t t) { return changes[t]; });
  if (!(all > 0)) return 0;
  return sum_over_tets(system.mesh,
                       [&](std::size_t t) {
                         return changes[t] * (changes[t] < before[t] ? changes[t] / before[t] : 1);
                       }) /
         all;
}

Safety safety_of(const System& solved, double ratio, std::span<const double> changes,
                 double energy) {
  const Mesh& mesh = solved.mesh;
  const double usual = usual_factor(solved, ratio), order = solved.space.order();
  const std::vector<double> powers = powers_at_contacts(mesh, solved.problem);
  if (!team_of(mesh).any(!powers.empty())) return {usual};
  struct Sums {
    double changes = 0, errors = 0, largest = 0;
    ErrorEstimate::Contact contact{};
    void merge(const Sums& other) {
      changes += other.changes;
      errors += other.errors;
      if (other.largest > largest)
        std::tie(largest, contact) = std::tie(other.largest, other.contact);
    }
  };
  const Sums sums = reduce_over_tets(
      mesh, Sums{},
      [&](Sums& sum, std::size_t t) {
        const Index v = std::ranges::min(mesh.tets[t], {}, [&](Index own) { return powers[own]; });
        const double error = tuning::kContactMargin * changes[t] /
                             (1 - std::pow(order / (order + 1), 4 * powers[v]));
        sum.merge({changes[t], error, powers[v] < 1 ? error : 0, {mesh.points[v], powers[v]}});
      },
      std::mem_fn(&Sums::merge));
  if (!(sums.errors > usual * sums.changes)) return {usual};
  // No energy is below zero.
  return {std::max(usual, std::min(sums.errors, energy + sums.changes) / sums.changes),
          sums.contact};
}

}  // namespace anisotet
