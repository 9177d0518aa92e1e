#include "discrete/element_matrix.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "discrete/capacity.hpp"
#include "discrete/surface_terms.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kRunLength = 512;

std::span<const Tet> run_of(const Mesh& mesh, std::size_t run) {
  const std::span<const Tet> rest =
      std::span(mesh.tets).first(own_tets(mesh)).subspan(run * kRunLength);
  return rest.first(std::min(kRunLength, rest.size()));
}

std::vector<std::vector<Index>> colour_runs(const Mesh& mesh) {
  std::vector<Index> left((own_tets(mesh) + kRunLength - 1) / kRunLength);
  std::iota(left.begin(), left.end(), 0);
  std::vector<std::size_t> taken_in(mesh.points.size());
  std::vector<std::vector<Index>> colours;
  while (!left.empty()) {
    colours.emplace_back();
    const auto is_taken = [&](const Tet& tet) {
      return std::ranges::any_of(tet, [&](Index v) { return taken_in[v] == colours.size(); });
    };
    std::vector<Index> later;
    for (const Index run : left) {
      const bool clashes = std::ranges::any_of(run_of(mesh, run), is_taken);
      (clashes ? later : colours.back()).push_back(run);
      if (clashes) continue;
      for (const Tet& tet : run_of(mesh, run)) {
        for (const Index v : tet) taken_in[v] = colours.size();
      }
    }
    left = std::move(later);
  }
  return colours;
}

}  // namespace

ElementMatrix::ElementMatrix(const System& system)
    : tet_halo(anisotet::tet_halo(system.mesh)), system_(system),
      stiffness_(system.mesh, system.problem, system.space.order()),
      colours_(colour_runs(system.mesh)) {
  if (!system.problem.traits_of_regions().has_exchange) return;
  exchange.emplace(system.mesh, system.problem, &Law::exchange, load_rule(system, Assembly::surfaces), system.space.order());
}

template <class Visit>
void ElementMatrix::for_each_tet(const Visit& visit) const {
  for (const std::vector<Index>& runs : colours_) {
    parallel_tasks(runs.size(), [&](std::size_t k) {
      const std::size_t first = runs[k] * kRunLength;
      LocalValues in(basis_of(4, system_.space.order()).size()), out = in;
      for (std::size_t t = first; t < first + run_of(system_.mesh, runs[k]).size(); ++t) {
        visit(t, system_.space.of_tet(system_.mesh, t), in, out);
      }
    });
  }
}

void ElementMatrix::add_product(double factor, std::span<const double> x, std::span<double> y,
                                double rate) const {
  for_each_tet([&](std::size_t t, const LocalNodes& nodes, LocalValues& in, LocalValues& out) {
    for (int i = 0; i < nodes.count; ++i) in[i] = x[nodes[i]];
    if (factor != 0) stiffness_.apply(t, in, out);
    for (double& load : out) load *= factor;
    if (exchange) exchange->add_product(t, factor, in, out);
    if (storage) storage->add_product(t, rate, in, out);
    for (int i = 0; i < nodes.count; ++i) y[nodes[i]] += out[i];
});
}

std::vector<double> ElementMatrix::diagonal(double rate) const {
  std::vector<double> sums(system_.size());
  for_each_tet([&](std::size_t t, const LocalNodes& nodes, LocalValues&, LocalValues&) {
    const auto add = [&](double factor, const LocalValues& entries) {
      for (int i = 0; i < nodes.count; ++i) sums[nodes[i]] += factor * entries[i];
    };
    add(1, stiffness_.diagonal(t));
    if (exchange) add(1, exchange->diagonal(t));
    if (storage) add(rate, storage->diagonal(t));
  });
  return sums;
}

std::vector<double> ElementMatrix::energies(std::span<const double> x) const {
  std::vector<double> all(system_.mesh.tets.size());
  for_each_tet([&](std::size_t t, const LocalNodes& nodes, LocalValues& in, LocalValues& out) {
    for (int i = 0; i < nodes.count; ++i) in[i] = x[nodes[i]] - x[nodes[0]];
    stiffness_.apply(t, in, out);
    all[t] = std::inner_product(in.begin(), in.begin() + nodes.count, out.begin(), 0.0);
  });
  return all;
}

std::vector<double> ElementMatrix::squares(const std::optional<TetMass>& term, std::span<const double> x) const {
  std::vector<double> all(system_.mesh.tets.size());
  if (!term) return all;
  for_each_tet([&, &mass = *term](std::size_t t, const LocalNodes& nodes, LocalValues& in, LocalValues& out) {
    for (int i = 0; i < nodes.count; ++i) std::tie(in[i], out[i]) = std::pair{x[nodes[i]], 0.0};
    mass.add_product(t, 1, in, out);
    all[t] = std::abs(std::inner_product(in.begin(), in.end(), out.begin(), 0.0));
  });
  tet_halo.add_up(all);
  return all;
}



std::vector<double> element_energies(const System& system, const ElementMatrix& matrix,
                                     std::span<const double> u) {
  std::vector<double> energies = matrix.energies(u);
  const auto add = [&](const Link& link) {
    if (!vertex_halo(system.mesh).owns_cell(system.mesh.triangles[link.triangle])) return;
    const double drop = u[link.a] - u[link.b];
    energies[system.space.tet_of_triangle(link.triangle)] += link.weight * drop * drop;
  };
  for_each_fracture_link(system.mesh, system.space, system.problem, add);
  for_each_barrier_link(system.mesh, system.space, system.problem, add);
  matrix.tet_halo.add_up(energies);
  for (double& energy : energies) energy = std::abs(energy);  // Rounding may turn a zero over.
  return energies;
}

}  // namespace anisotet
