#include "space/space.hpp"

#include "core/parallel.hpp"
#include "space/entities.hpp"

namespace anisotet {
namespace {

/// The node of a polynomial that is no power of one corner. Those of the edges come first.
Index further_node(const Mesh& mesh, const Entities& entities, std::size_t t, int order,
                   const Basis::Factors& factors) {
  const int low = factors[0], middle = factors[1], high = factors[order - 1];
  const auto first = static_cast<Index>(mesh.points.size());
  if (order == 3 && low != middle && middle != high) {
    return first + 2 * entities.edge_count + entities.faces[t][6 - low - middle - high];
  }
  const auto edge = std::ranges::find(kTetEdges, std::array{low, high}) - kTetEdges.begin();
  const Tet& tet = mesh.tets[t];
  const bool second = order == 3 && tet[middle] == std::max(tet[low], tet[high]);
  return first + (order - 1) * entities.edges[t][edge] + Index{second};
}

}  // namespace

Space::Space(const Mesh& mesh, const Problem& problem, int order) : order_(order) {
  if (order == 1) return;
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  triangle_tets_ = tets_of_triangles(mesh, problem, balls);
  for (const Edge& edge : mesh.edges) {
    const std::vector<Index> shell = tets_with(mesh, balls, edge);
    edge_tets_.push_back(shell.empty() ? kNone : shell.front());
  }
  const Entities entities = number_entities(mesh, problem, balls, order == 3);
  const Basis& basis = basis_of(4, order);
  further_per_tet_ = basis.size() - 4;
  further_.resize(further_per_tet_ * mesh.tets.size());
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    for (int i = 4; i < basis.size(); ++i) {
      further_[t * further_per_tet_ + i - 4] =
          further_node(mesh, entities, t, order, basis.factors(i));
    }
  });
  parents_.resize(std::size_t(order - 1) * entities.edge_count + entities.face_count);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (int i = 4; i < basis.size(); ++i) {
      auto& parents = parents_[further_[t * further_per_tet_ + i - 4] - mesh.points.size()];
      for (int k = 0; k < order; ++k) parents[k] = mesh.tets[t][basis.factors(i)[k]];
    }
  }
}

template <std::size_t N>
LocalNodes Space::of_side(const Mesh& mesh, const std::array<Index, N>& side,
                          const std::vector<Index>& tets, std::size_t position) const {
  LocalNodes local{{}, N};
  std::ranges::copy(side, local.nodes.begin());
  if (order_ == 1 || tets[position] == kNone) return local;
  const Tet& tet = mesh.tets[tets[position]];
  const LocalNodes whole = of_tet(mesh, tets[position]);
  const Basis& basis = basis_of(N, order_);
  for (; local.count < basis.size(); ++local.count) {
    Basis::Factors factors = basis.factors(local.count);
    for (int& corner : factors) corner = int(std::ranges::find(tet, side[corner]) - tet.begin());
    local.nodes[local.count] = whole[basis_of(4, order_).find(factors)];
  }
  return local;
}

LocalNodes Space::of_triangle(const Mesh& mesh, std::size_t t) const {
  return of_side(mesh, mesh.triangles[t], triangle_tets_, t);
}

LocalNodes Space::of_edge(const Mesh& mesh, std::size_t e) const {
  return of_side(mesh, mesh.edges[e], edge_tets_, e);
}

std::array<Index, kHighestOrder> Space::parents(const Mesh& mesh, std::size_t node) const {
  if (node >= mesh.points.size()) return parents_[node - mesh.points.size()];
  const auto v = static_cast<Index>(node);
  return {v, v, v};
}

Vec3 Space::place(const Mesh& mesh, std::size_t node) const {
  const auto of = parents(mesh, node);
  Vec3 offset;
  for (int k = 1; k < order_; ++k) offset += mesh.points[of[k]] - mesh.points[of[0]];
  return mesh.points[of[0]] + offset / order_;
}

std::vector<double> Space::from_linear(const Mesh& mesh, std::span<const double> u) const {
  std::vector<double> coefficients(size(mesh));
  parallel_for(coefficients.size(), [&](std::size_t node) {
    const auto of = parents(mesh, node);
    double offset = 0;
    for (int k = 1; k < order_; ++k) offset += u[of[k]] - u[of[0]];
    coefficients[node] = u[of[0]] + offset / order_;
  });
  return coefficients;
}

Halo Space::halo(const Mesh& mesh, std::size_t common) const {
  if (order_ == 1 && common == 0) return vertex_halo(mesh);
  const auto node_at = [&](std::size_t t, int i) {
    return i < 4 ? mesh.tets[t][i] : further_[t * further_per_tet_ + i - 4];
  };
  return halo_on_tets(mesh, size(mesh) + common, 4 + int(further_per_tet_), node_at,
                      [&](std::size_t t, int i) {
                        const auto all = parents(mesh, node_at(t, i));
                        return vertex_halo(mesh).owner_of(std::span(all).first(order_));
                      });
}

}  // namespace anisotet
