#pragma once

#include <span>
#include <vector>

#include "core/halo.hpp"
#include "mesh/elements.hpp"
#include "space/bernstein.hpp"
#include "space/entities.hpp"

namespace anisotet {

/// The unknowns of a mesh: a node for each Bernstein coefficient of the continuous polynomials of
/// one order. The first nodes are the vertices. Every call must be given the mesh that made it.
class Space {
 public:
  /// Of order 1, for any mesh.
  Space() = default;
  /// Barriers part the further nodes as well.
  Space(const Mesh& mesh, const Barriers& barriers, int order);

  int order() const { return order_; }
  /// Linear elements have no nodes but the vertices, and so can keep a maximum principle.
  bool is_linear() const { return further_per_tet_ == 0; }
  std::size_t size(const Mesh& mesh) const { return mesh.points.size() + further_count_; }

  LocalNodes of_tet(const Mesh& mesh, std::size_t t) const {
    LocalNodes local;
    local.count = 4 + static_cast<int>(further_per_tet_);
    std::copy_n(mesh.tets[t].begin(), 4, local.begin());
    std::copy_n(further_.data() + t * further_per_tet_, further_per_tet_, local.begin() + 4);
    return local;
  }
  LocalNodes of_triangle(const Mesh& mesh, std::size_t t) const;
  LocalNodes of_edge(const Mesh& mesh, std::size_t e) const;

  /// Above order 1: a tetrahedron that has the triangle, on its own side of a barrier.
  Index tet_of_triangle(std::size_t t) const { return triangle_tets_[t]; }

  /// The vertices whose mean is the node's place, one for each order. Some may be the same.
  std::array<Index, kHighestOrder> parents(const Mesh& mesh, std::size_t node) const;
  Vec3 place(const Mesh& mesh, std::size_t node) const;

  /// That of the nodes, and of `common` more after them, which all ranks have.
  Halo halo(const Mesh& mesh, std::size_t common) const;

  /// The coefficients of the linear function with these values at the vertices.
  std::vector<double> from_linear(const Mesh& mesh, std::span<const double> u) const;

 private:
  void find_lifts(const Mesh& mesh);

  template <std::size_t N>
  LocalNodes of_side(const Mesh& mesh, const std::array<Index, N>& side,
                     const std::vector<Index>& tets, std::size_t position) const;

  int order_ = 1;
  std::size_t further_per_tet_ = 0, further_count_ = 0;
  std::vector<Index> further_;  ///< The nodes of each tetrahedron that are no vertices.
  std::vector<Index> parents_;  ///< Of each of those.
  std::vector<Index> triangle_tets_, edge_tets_;
  std::vector<Vec3> lifts_;  ///< Of the nodes off their straight places, if elements are curved.
};

}  // namespace anisotet
