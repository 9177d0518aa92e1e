#include "discrete/capacity.hpp"

#include "anisotet/error.hpp"
#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "model/element.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// Of the domain's mean storage.
constexpr double kTraceOfStorage = 1e-12;
constexpr std::size_t kStoragePoints = 14;

template <int Size>
LocalValues table_times(const std::array<LocalValues, kMostLocalNodes>& table, const LocalValues& x,
                        double factor) {
  LocalValues y{};
  for (int j = 0; j < Size; ++j) {
    for (int i = 0; i < Size; ++i) y[i] += table[j][i] * (factor * x[j]);
  }
  return y;
}

}  // namespace

const std::array<LocalValues, kMostLocalNodes>& mass_table(int order) {
  static const auto tables = [] {
    std::array<std::array<LocalValues, kMostLocalNodes>, kHighestOrder + 1> all{};
    for (int degree = 1; degree <= kHighestOrder; ++degree) {
      const Basis& basis = basis_of(4, degree);
      for (int i = 0; i < basis.size(); ++i) {
        for (int j = 0; j < basis.size(); ++j) all[degree][i][j] = basis.mass(i, j);
      }
    }
    return all;
  }();
  return tables[order];
}

LocalValues mass_times(int order, const LocalValues& x, double factor) {
  return (order == 3   ? table_times<20>
          : order == 2 ? table_times<10>
                       : table_times<4>)(mass_table(order), x, factor);
}

Capacity::Capacity(const Mesh& mesh, const Problem& problem, std::span<const double> factors)
    : mesh_(mesh), tets_(mesh.tets.size()), triangles_(mesh.triangles.size()) {
  const auto is_even = [](const auto& entry) { return entry.second.storage.is_constant(); };
  if (!std::ranges::all_of(problem.materials, is_even))
    shares_.resize(kStoragePoints * tets_.size());
  const auto volume_of = [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); };
  parallel_for(tets_.size(), [&](std::size_t t) {
    const Coefficient<double>& storage = material_of(problem, mesh.regions[t]).storage;
    if (shares_.empty()) tets_[t] = storage.constant * volume_of(t);
    const auto p = corners(mesh, mesh.tets[t]);
    for (std::size_t q = 0; q < kStoragePoints && !shares_.empty(); ++q) {
      const auto& point = fourteen_point_rule()[q];
      tets_[t] += shares_[kStoragePoints * t + q] =
          point.weight * volume(p) * storage(point.place(p));
    }
  });
  for (std::size_t t = 0; t < triangles_.size(); ++t) {
    const Surface& surface = surface_of(mesh, problem, t);
    triangles_[t] = surface.storage * norm(area_vector(corners(mesh, mesh.triangles[t]))) /
                    (surface.transmissibility ? 2 : 1);
  }
  const double trace = kTraceOfStorage * (sum_of(tets_) + sum_of(triangles_)) /
                       parallel_sum(tets_.size(), volume_of);
  if (!(trace > 0)) {
    throw InputError(
        "the storage is zero everywhere, so nothing takes any time; give a storage, or a porosity "
        "and a compressibility, above zero, or leave out [time]");
  }
  parallel_for(tets_.size(), [&](std::size_t t) {
    const double added = std::max(0.0, trace * volume_of(t) - tets_[t]);
    tets_[t] += added;
    // A jump inside the element must leave each point a share, or its matrix would be singular.
    constexpr double kEvenShare = 1e-6;
    for (std::size_t q = 0; q < kStoragePoints && !shares_.empty(); ++q) {
      double& share = shares_[kStoragePoints * t + q];
      const double even = fourteen_point_rule()[q].weight;
      share = std::lerp((share + even * added) / tets_[t], even, kEvenShare);
    }
    if (!factors.empty()) tets_[t] *= factors[mesh.tets[t][0]];
  });
  for (std::size_t t = 0; t < triangles_.size() && !factors.empty(); ++t) {
    triangles_[t] *= factors[mesh.triangles[t][0]];
  }
}

LocalValues Capacity::row_of(std::size_t t, int order, int i) const {
  const Basis& basis = basis_of(4, order);
  LocalValues row = shares_.empty() ? mass_table(order)[i] : LocalValues{};
  for (std::size_t q = 0; q < kStoragePoints && !shares_.empty(); ++q) {
    const Barycentric& at = fourteen_point_rule()[q].at;
    const double own = shares_[kStoragePoints * t + q] * basis.value(i, at);
    for (int j = 0; j < basis.size(); ++j) row[j] += own * basis.value(j, at);
  }
  for (int j = 0; j < basis.size(); ++j) row[j] *= tets_[t];
  return row;
}

Laplacian Capacity::matrix(const System& system, Assembly assembly) const {
  const Space& space = system.space;
  const std::size_t tet_count = assembly == Assembly::whole ? tets_.size() : 0;
  const auto nodes_of = [&](std::size_t e) {
    return e < tet_count ? space.of_tet(mesh_, e) : space.of_triangle(mesh_, e - tet_count);
  };
  const Rows elements_at = group_into_rows(system.size(), [&](const auto& put) {
    for (std::size_t e = 0; e < tet_count + triangles_.size(); ++e) {
      if (e >= tet_count && triangles_[e - tet_count] == 0) continue;
      for (const Index node : nodes_of(e)) put(node, Index(e));
    }
  });
  Laplacian matrix = build_laplacian(system.size(), [&](std::size_t node, RowTerms& row) {
    double held = 0;
    for (const std::size_t e : elements_at[node]) {
      const LocalNodes nodes = nodes_of(e);
      const auto own = static_cast<int>(std::ranges::find(nodes, Index(node)) - nodes.begin());
      LocalValues entries = e < tet_count ? row_of(e, space.order(), own) : LocalValues{};
      for (int j = 0; j < nodes.count; ++j) {
        if (e >= tet_count)
          entries[j] = triangles_[e - tet_count] * basis_of(3, space.order()).mass(own, j);
        row.add(nodes[j], -entries[j]);
        held += entries[j];
      }
    }
    return held;
  });
  const double trace = kTraceOfStorage * kTraceOfStorage * sum_of(tets_);
  for (const auto& [tag, node] : system.drain_nodes) {
    matrix.leak[node] = std::max(system.problem.drains.at(tag).storage, trace);
  }
  return matrix;
}

void Capacity::add_variation(const Space& space, const MeshFunction& f, double factor,
                             std::span<double> loads) const {
  const Basis& basis = basis_of(4, space.order());
  for (std::size_t t = 0; t < tets_.size() && !shares_.empty(); ++t) {
    const LocalNodes nodes = space.of_tet(mesh_, t);
    for (std::size_t q = 0; q < kStoragePoints; ++q) {
      const auto& [at, even] = fourteen_point_rule()[q];
      const double own =
          factor * tets_[t] * (shares_[kStoragePoints * t + q] - even) * f.value(t, at);
      for (int i = 0; i < nodes.count; ++i) loads[nodes[i]] += own * basis.value(i, at);
    }
  }
}

}  // namespace anisotet
