#include "space/space.hpp"

#include "core/parallel.hpp"
#include "space/element_map.hpp"
#include "space/entities.hpp"
#include "space/nodal.hpp"

namespace anisotet {
namespace {

/// Numbers the nodes that are no vertices: those of the edges, of the faces, and of the insides.
class FurtherNodes {
 public:
  FurtherNodes(const Mesh& mesh, const Barriers& barriers, const Rows& balls, const Basis& basis)
      : mesh_(mesh),
        per_edge_(basis.degree() - 1),
        per_face_(per_edge_ * (per_edge_ - 1) / 2),
        entities_(number_entities(mesh, barriers, balls, per_face_ > 0)) {
    for (int i = 0; i < basis.size(); ++i) {
      Site& site = sites_.emplace_back(Site{basis.powers_of(i), {}, 0});
      for (int k = 0; k < 4; ++k) {
        if (site.powers[k] > 0) site.corners.push_back(k);
      }
      const std::vector<int>& c = site.corners;
      if (c.size() == 2) site.entity = edge_with({0, 1, 2, 3}, {c[0], c[1]});
      if (c.size() == 3) site.entity = face_with({0, 1, 2, 3}, {c[0], c[1], c[2]});
      if (c.size() == 4) site.entity = per_inside_++;
    }
  }

  std::size_t count() const { return first_inside() + per_inside_ * mesh_.tets.size(); }

  /// Within an edge or a face, nodes go by their powers at its higher vertices. All the tetrahedra
  /// that have it agree on those.
  Index of(std::size_t t, int i) const {
    const auto& [powers, c, entity] = sites_[i];
    if (c.size() == 4) return Index(first_inside() + per_inside_ * t + entity);
    const auto is_lower = [&](int a, int b) { return mesh_.tets[t][a] < mesh_.tets[t][b]; };
    const int at_highest = powers[std::ranges::max(c, is_lower)] - 1;
    if (c.size() == 2) return per_edge_ * entities_.edges[t][entity] + at_highest;
    const int row = per_edge_ - 1 - powers[std::ranges::min(c, is_lower)];
    return per_edge_ * entities_.edge_count + per_face_ * entities_.faces[t][entity] +
           row * (row + 1) / 2 + at_highest;
  }

 private:
  struct Site {
    std::array<int, 4> powers;
    std::vector<int> corners;  ///< Those with a power.
    int entity;                ///< Which edge or face of the tetrahedron, or which node inside.
  };

  std::size_t first_inside() const {
    return std::size_t(per_edge_) * entities_.edge_count +
           std::size_t(per_face_) * entities_.face_count;
  }

  const Mesh& mesh_;
  int per_edge_, per_face_, per_inside_ = 0;
  Entities entities_;
  std::vector<Site> sites_;
};

}  // namespace

Space::Space(const Mesh& mesh, const Barriers& barriers, int order)
    : order_(order), further_per_tet_(basis_of(4, order).size() - 4) {
  if (is_linear()) return;
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  triangle_tets_ = tets_of_triangles(mesh, barriers, balls);
  for (const Edge& edge : mesh.edges) {
    const std::vector<Index> shell = tets_with(mesh, balls, edge);
    edge_tets_.push_back(shell.empty() ? kNone : shell.front());
  }
  const Basis& basis = basis_of(4, order);
  const FurtherNodes nodes(mesh, barriers, balls, basis);
  further_count_ = nodes.count();
  further_.resize(further_per_tet_ * mesh.tets.size());
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    for (int i = 4; i < basis.size(); ++i)
      further_[t * further_per_tet_ + i - 4] = Index(mesh.points.size()) + nodes.of(t, i);
  });
  parents_.resize(order * further_count_);
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (int i = 4; i < basis.size(); ++i) {
      Index* parents =
          &parents_[order * (further_[t * further_per_tet_ + i - 4] - mesh.points.size())];
      for (int k = 0; k < order; ++k) parents[k] = mesh.tets[t][basis.factors(i)[k]];
    }
  }
  if (has_curved_elements(mesh)) find_lifts(mesh);
}

void Space::find_lifts(const Mesh& mesh) {
  lifts_.resize(size(mesh));
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const ElementMap<4> lift({}, offsets_of<4>(mesh, t), mesh.curving->order);
    if (!lift.is_curved()) continue;
    const LocalNodes nodes = of_tet(mesh, t);
    for (int i = 0; i < nodes.count; ++i) {
      if (lifts_[nodes[i]] == Vec3{})
        lifts_[nodes[i]] = lift.place(node_place(basis_of(4, order_), i));
    }
  }
}

template <std::size_t N>
LocalNodes Space::of_side(const Mesh& mesh, const std::array<Index, N>& side,
                          const std::vector<Index>& tets, std::size_t position) const {
  LocalNodes local(side);
  if (is_linear() || tets[position] == kNone) return local;
  const Tet& tet = mesh.tets[tets[position]];
  const LocalNodes whole = of_tet(mesh, tets[position]);
  const Basis& basis = basis_of(N, order_);
  for (; local.count < basis.size(); ++local.count) {
    Basis::Factors factors = basis.factors(local.count);
    for (int& corner : factors) corner = int(std::ranges::find(tet, side[corner]) - tet.begin());
    local[local.count] = whole[basis_of(4, order_).find(factors)];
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
  std::array<Index, kHighestOrder> all;
  all.fill(Index(node));
  if (node >= mesh.points.size())
    std::copy_n(&parents_[order_ * (node - mesh.points.size())], order_, all.begin());
  return all;
}

Vec3 Space::place(const Mesh& mesh, std::size_t node) const {
  const auto of = parents(mesh, node);
  Vec3 offset;
  for (int k = 1; k < order_; ++k) offset += mesh.points[of[k]] - mesh.points[of[0]];
  return mesh.points[of[0]] + (offset / order_ + (lifts_.empty() ? Vec3{} : lifts_[node]));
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
  if (is_linear() && common == 0) return vertex_halo(mesh);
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
