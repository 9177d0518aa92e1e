#pragma once

#include <set>

#include "core/halo.hpp"
#include "core/parallel.hpp"
#include "core/vec3.hpp"

namespace anisotet {

class Bisection;

/// What makes a Mesh one rank's part of a larger one. Each vertex has an owner, and a rank has all
/// tetrahedra at its own vertices, with all that is listed on those. A tetrahedron, triangle or
/// edge belongs to the lowest owner of its vertices. The own tetrahedra come first.
///
/// So what is found from the elements at a vertex is right at its owner, and must be refreshed in
/// the ghosts. The calls below take whole meshes too.
struct Share {
  Halo vertices;
  std::size_t own_tets = 0, all_tets = 0;
  /// Ascending among the own, and among the others.
  std::shared_ptr<const std::vector<Global>> tet_numbers;
  std::shared_ptr<const Bisection> planes;  ///< A vertex belongs to the rank in whose cell it lies.
  Bounds3 box;
};

const Halo& vertex_halo(const Mesh& mesh);
inline Team& team_of(const Mesh& mesh) { return vertex_halo(mesh).team(); }
inline std::size_t own_tets(const Mesh& mesh) {
  return mesh.share ? mesh.share->own_tets : mesh.tets.size();
}
/// Of all ranks.
inline std::size_t element_count(const Mesh& mesh) {
  return mesh.share ? mesh.share->all_tets : mesh.tets.size();
}
std::size_t vertex_count(const Mesh& mesh);
inline Global tet_number(const Mesh& mesh, std::size_t t) {
  return mesh.share ? (*mesh.share->tet_numbers)[t] : Global(t);
}
/// The regions, or the tags, that any rank has.
std::set<int> present(const Mesh& mesh, const std::vector<int>& tags);

/// The least and the greatest of the values of all ranks.
std::array<double, 2> range_on_ranks(const Mesh& mesh, std::span<const double> values);

inline Bounds3 joined_box(Team& team, const Bounds3& own) {
  return team.merged(own, [](Bounds3& all, const Bounds3& more) { all.join(more); });
}

/// The positions of the own among some triangles or edges.
template <class Cell>
std::vector<Index> own_cells(const Mesh& mesh, const std::vector<Cell>& cells) {
  return parallel_select(cells.size(),
                         [&](std::size_t c) { return vertex_halo(mesh).owns_cell(cells[c]); });
}

/// As parallel_reduce, over the tetrahedra of all ranks.
template <class T, class Add, class Merge>
T reduce_over_tets(const Mesh& mesh, const T& zero, const Add& add, const Merge& merge) {
  return team_of(mesh).merged(parallel_reduce(own_tets(mesh), zero, add, merge), merge);
}

template <class Term>
double sum_over_tets(const Mesh& mesh, const Term& term) {
  return team_of(mesh).sum(parallel_sum(own_tets(mesh), term));
}

inline double sum_over_tets(const Mesh& mesh, const std::vector<double>& terms) {
  return sum_over_tets(mesh, [&](std::size_t t) { return terms[t]; });
}

/// Over the items of all ranks, of which this one has `count`.
template <class Term>
double sum_over(const Halo& halo, std::size_t count, const Term& term) {
  return halo.team().sum(
      parallel_sum(count, [&](std::size_t i) { return halo.owns(i) ? term(i) : 0.0; }));
}

Halo tet_halo(const Mesh& mesh);

/// The halo of anything that the tetrahedra hold in common. `item_at(t, k)` is one of `per_tet`
/// items of a tetrahedron, and `owner_at(t, k)` the owner of one of the vertices that it lies
/// among. Items that no tetrahedron has are on all ranks, last and in one order, and the leader's.
Halo halo_on_tets(const Mesh& mesh, std::size_t count, int per_tet,
                  const std::function<Index(std::size_t, int)>& item_at,
                  const std::function<int(std::size_t, int)>& owner_at);

}  // namespace anisotet
