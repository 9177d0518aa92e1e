#include "discrete/element_matrix.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "discrete/assembly.hpp"
#include "discrete/capacity.hpp"
#include "discrete/surface_terms.hpp"

namespace anisotet {
namespace {

std::size_t run_length(const System& system) { return batch_size_of(system.space.order()) / 2; }

std::span<const Tet> run_of(const System& system, std::size_t run) {
  const std::span<const Tet> rest =
      std::span(system.mesh.tets).first(own_tets(system.mesh)).subspan(run * run_length(system));
  return rest.first(std::min(run_length(system), rest.size()));
}

/// Up to eight tetrahedra that follow each other, with their coefficients and loads.
struct ElementPack {
  int size;
  std::size_t first = 0, count = 0;
  std::span<const Index> nodes{};
  PackValues in{}, out{};

  void gather(std::span<const double> x) { gather_pack(nodes, x.data(), in); }
  void clear_loads() {
    for (int i = 0; i < size; ++i) out.of[i] = Eight{};
  }
  void give_energies(std::vector<double>& all) const {
    Eight sums{};
    for (int i = 0; i < size; ++i) sums += in.of[i] * out.of[i];
    for (std::size_t k = 0; k < count; ++k) all[first + k] = sums[k];
  }
};

/// The last pack is filled up with its last tetrahedron.
std::vector<Index> nodes_in_packs(const System& system) {
  const std::size_t tets = own_tets(system.mesh), size = basis_of(4, system.space.order()).size();
  std::vector<Index> nodes((tets + kPackSize - 1) / kPackSize * kPackSize * size);
  parallel_for(nodes.size() / size, [&](std::size_t t) {
    Index* own = &nodes[(t - t % kPackSize) * size + t % kPackSize];
    for (std::size_t i = 0;
         const Index node : system.space.of_tet(system.mesh, std::min(t, tets - 1)))
      own[kPackSize * i++] = node;
  });
  return nodes;
}

std::vector<std::vector<Index>> colour_runs(const System& system) {
  const Mesh& mesh = system.mesh;
  std::vector<Index> left((own_tets(mesh) + run_length(system) - 1) / run_length(system));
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
      const bool clashes = std::ranges::any_of(run_of(system, run), is_taken);
      (clashes ? later : colours.back()).push_back(run);
      if (clashes) continue;
      for (const Tet& tet : run_of(system, run)) {
        for (const Index v : tet) taken_in[v] = colours.size();
      }
    }
    left = std::move(later);
  }
  return colours;
}

}  // namespace

ElementMatrix::ElementMatrix(const System& system, Assembly assembly)
    : system_(system), colours_(colour_runs(system)), nodes_(nodes_in_packs(system)) {
  if (system.terms) return;
  stiffness_ = std::make_unique<TetStiffness>(system.mesh, system.problem, system.space.order());
  if (!system.problem.traits_of_regions().has_exchange) return;
  exchange.emplace(system.mesh, system.problem, &Law::exchange, load_rule(system, assembly),
                   system.space.order());
}

template <class Visit>
void ElementMatrix::for_each_pack(const Visit& visit) const {
  for (const std::vector<Index>& runs : colours_) {
    parallel_tasks(runs.size(), [&](std::size_t k) {
      const std::size_t begin = runs[k] * run_length(system_),
                        end = begin + run_of(system_, runs[k]).size();
      ElementPack pack{basis_of(4, system_.space.order()).size()};
      for (pack.first = begin; pack.first < end; pack.first += kPackSize) {
        pack.count = std::min<std::size_t>(kPackSize, end - pack.first);
        pack.nodes = std::span(nodes_).subspan(pack.first * pack.size, kPackSize * pack.size);
        visit(pack);
      }
    });
  }
}

void ElementMatrix::add_product(double factor, std::span<const double> x, std::span<double> y,
                                double rate) const {
  for_each_pack([&](ElementPack& pack) {
    pack.gather(x);
    factor == 0 ? pack.clear_loads() : stiffness_->apply(pack.first, pack.count, pack.in, pack.out);
    if (exchange && factor != 0)
      exchange->add_product(pack.first, pack.count, 1, pack.in, pack.out);
    const double common = factor == 0 ? 1 : factor;
    if (storage) storage->add_product(pack.first, pack.count, rate / common, pack.in, pack.out);
    scatter_pack(pack.nodes, pack.count, common, pack.out, y.data());
  });
}

std::vector<double> ElementMatrix::diagonal(double rate) const {
  std::vector<double> sums(system_.size());
  for_each_pack([&](const ElementPack& pack) {
    for (std::size_t t = pack.first; t < pack.first + pack.count; ++t) {
      const LocalNodes nodes = system_.space.of_tet(system_.mesh, t);
      const auto add = [&](double factor, const LocalValues& entries) {
        for (int i = 0; i < nodes.count; ++i) sums[nodes[i]] += factor * entries[i];
      };
      add(1, stiffness_->diagonal(t));
      if (exchange) add(1, exchange->diagonal(t));
      if (storage) add(rate, storage->diagonal(t));
    }
  });
  return sums;
}

Laplacian ElementMatrix::assembled(double rate, Laplacian others) const {
  const Mesh& mesh = system_.mesh;
  std::vector<std::pair<const TetMass*, double>> masses;
  if (exchange) masses.emplace_back(&*exchange, 1);
  if (storage) masses.emplace_back(&*storage, rate);
  for (const auto& [mass, factor] : masses) {
    for (std::size_t t = 0; t < own_tets(mesh); ++t) {
      const LocalValues sums = mass->row_sums(t);
      for (int i = 0; const Index node : system_.space.of_tet(mesh, t))
        others.leak[node] += factor * sums[i++];
    }
  }
  const auto entries_of = [&](Batch tets, std::span<double> entries) {
    const std::size_t own = std::ranges::lower_bound(tets, Index(own_tets(mesh))) - tets.begin();
    if (own == 0) return;
    entries = entries.first(entries.size() / tets.size() * own);
    add_stiffness_entries(mesh, system_.problem, system_.space.order(), tets.first(own), entries);
    for (const auto& [mass, factor] : masses) mass->add_entries(tets.first(own), entries, factor);
  };
  return add_tet_couplings(mesh, system_.space, entries_of, others);
}

std::vector<double> ElementMatrix::energies(std::span<const double> x) const {
  std::vector<double> all(system_.mesh.tets.size());
  for_each_pack([&](ElementPack& pack) {
    pack.gather(x);
    for (int i = pack.size; i-- > 0;) pack.in.of[i] -= pack.in.of[0];
    stiffness_->apply(pack.first, pack.count, pack.in, pack.out);
    pack.give_energies(all);
  });
  return all;
}

std::vector<double> ElementMatrix::squares(const std::optional<TetMass>& term,
                                           std::span<const double> x) const {
  std::vector<double> all(system_.mesh.tets.size());
  if (!term) return all;
  for_each_pack([&, &mass = *term](ElementPack& pack) {
    pack.gather(x);
    pack.clear_loads();
    mass.add_product(pack.first, pack.count, 1, pack.in, pack.out);
    pack.give_energies(all);
  });

  return all;
}

LinearOperator product_by_elements(const System& system) {
  return [&system, elements = std::make_shared<ElementMatrix>(system, Assembly::whole),
          in = std::vector<double>(system.size()), out = std::vector<double>(system.size())](
             std::span<const double> x, std::span<double> y) mutable {
    system.constraints.to_nodes(x, in);
    parallel_for(out.size(), [&](std::size_t v) { out[v] = system.surfaces.row_times(v, in); });
    elements->add_product(1, in, out, 0);
    system.constraints.to_unknowns(out, y);
    return system.halo.team().sum(
        parallel_sum(x.size(), [&](std::size_t i) { return x[i] * y[i]; }));
  };
}

std::vector<double> element_energies(const System& system, const ElementOperator& matrix,
                                     std::span<const double> u) {
  std::vector<double> energies = matrix.energies(u);
  const auto add = [&](const Link& link) {
    if (!vertex_halo(system.mesh).owns_cell(system.mesh.triangles[link.triangle])) return;
    const double drop = u[link.a] - u[link.b];
    energies[system.space.tet_of_triangle(link.triangle)] += link.weight * drop * drop;
  };
  for_each_fracture_link(system.mesh, system.space, system.problem, add);
  for_each_barrier_link(system.mesh, system.space, system.problem, add);
  return energies;
}

}  // namespace anisotet
