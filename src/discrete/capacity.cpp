#include "discrete/capacity.hpp"

#include <numeric>

#include "anisotet/error.hpp"
#include "discrete/assembly.hpp"
#include "discrete/tuning.hpp"
#include "mesh/share.hpp"

namespace anisotet {

Capacity::Capacity(const Mesh& mesh, const Problem& problem, int order,
                   std::span<const double> factors)
    : mesh_(mesh),
      tets_(mesh, problem, &Law::storage,
            rule_of_degree<4>(std::max(2 * order, tuning::kLeastLoadDegree)), order),
      triangles_(mesh.triangles.size()) {
  double in_surfaces = 0;
  for (std::size_t t = 0; t < triangles_.size(); ++t) {
    const Surface& surface = surface_of(mesh, problem, t);
    triangles_[t] = surface.storage *
                    (surface.storage == 0 ? 0 : ElementMap<3>(mesh, t).measure()) /
                    (surface.transmissibility ? 2 : 1);
    if (vertex_halo(mesh).owns_cell(mesh.triangles[t])) in_surfaces += triangles_[t];
    if (!factors.empty()) triangles_[t] *= factors[mesh.triangles[t][0]];
  }
  const auto volume_of = [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); };
  const double whole = sum_over_tets(mesh, of_tets()) + team_of(mesh).sum(in_surfaces);
  const double least = tuning::kLeastStorage * whole / sum_over_tets(mesh, volume_of);
  if (!(least > 0)) {
    throw InputError(
        "the storage is zero everywhere, so nothing takes any time; give a storage, or a porosity "
        "and a compressibility, above zero, or leave out [time]");
  }
  const Rule<4> rule = tets_.shapes.rule;
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const double given = tets_.totals[t], raised = std::max(given, least * volume_of(t));
    for (std::size_t q = 0; q < rule.size() && !tets_.shares.empty(); ++q) {
      double& share = tets_.shares[rule.size() * t + q];
      share = std::lerp(rule[q].weight, share, given / raised * (1 - tuning::kEvenStorageShare));
    }
    tets_.totals[t] = raised * (factors.empty() ? 1 : factors[mesh.tets[t][0]]);
  });
}

Laplacian Capacity::matrix(const System& system, Assembly assembly) const {
  const Space& space = system.space;
  const Basis& on_triangles = basis_of(3, space.order());
  const Rows triangles_at = group_into_rows(system.size(), [&](const auto& put) {
    for (std::size_t t = 0; t < triangles_.size(); ++t) {
      if (triangles_[t] == 0) continue;
      for (const Index node : space.of_triangle(mesh_, t)) put(node, Index(t));
    }
  });
  Laplacian matrix = build_laplacian(system.size(), [&](std::size_t node, RowTerms& row) {
    double held = 0;
    for (const std::size_t t : triangles_at[node]) {
      const LocalNodes nodes = space.of_triangle(mesh_, t);
      const auto own = static_cast<int>(std::ranges::find(nodes, Index(node)) - nodes.begin());
      for (int j = 0; j < nodes.count; ++j)
        row.add(nodes[j], -triangles_[t] * on_triangles.mass(own, j));
      held += triangles_[t] / nodes.count;
    }
    return held;
  });
  if (assembly == Assembly::whole) {
    for (std::size_t t = 0; t < mesh_.tets.size(); ++t) {
      const LocalValues held = tets_.row_sums(t);
      for (int i = 0; const Index node : space.of_tet(mesh_, t)) matrix.leak[node] += held[i++];
    }
    matrix = add_tet_couplings(
        mesh_, space,
        [&](Batch tets, std::span<double> entries) { tets_.add_entries(tets, entries); }, matrix);
  }
  const double least =
      tuning::kLeastStorage * tuning::kLeastStorage * sum_over_tets(mesh_, of_tets());
  for (const auto& [tag, node] : system.drain_nodes)
    matrix.leak[node] = std::max(system.problem.drains.at(tag).storage, least);
  keep_own_couplings(matrix, system.halo, space.size(mesh_));
  for (const Index ghost : system.halo.ghosts()) matrix.leak[ghost] = 0;
  return matrix;
}

void Capacity::add_variation(const Space& space, const MeshFunction& f, double factor,
                             std::span<double> loads) const {
  if (tets_.shares.empty()) return;
  const Rule<4> rule = tets_.shapes.rule;
  const Shapes<4> shapes(rule, space.order());
  for (std::size_t t = 0; t < own_tets(mesh_); ++t) {
    if (tets_.is_even(t)) continue;
    const LocalNodes nodes = space.of_tet(mesh_, t);
    const LocalValues coefficients = f.on_tet(t);
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const double uneven = tets_.shares[rule.size() * t + q] - rule[q].weight;
      const double own = factor * of_tets()[t] * uneven *
                         std::inner_product(coefficients.begin(), coefficients.end(),
                                            tets_.shapes.values(q).begin(), 0.0);
      for (int i = 0; i < nodes.count; ++i) loads[nodes[i]] += own * shapes.values(q)[i];
    }
  }
}

}  // namespace anisotet
