#include "run/nodal_cells.hpp"

#include "mesh/share.hpp"
#include "space/nodal.hpp"

namespace anisotet {
namespace {

using Powers = std::array<int, 4>;

/// Appends the nodes of a triangle or a tetrahedron as VTK lists them: the corners, the edges, the
/// faces and the inside, each of the last two as a smaller one of its kind.
void list_nodes(std::span<const int> corners, int degree, const Powers& base,
                std::vector<Powers>& nodes) {
  constexpr std::array<std::array<int, 2>, 6> kEdges{
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
  constexpr std::array<std::array<int, 3>, 4> kFaces{{{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}};
  if (degree == 0) nodes.push_back(base);
  if (degree <= 0) return;
  for (const int corner : corners) nodes.emplace_back(base)[corner] += degree;
  for (const auto [from, to] : std::span(kEdges).first(corners.size() == 4 ? 6 : 3)) {
    for (int k = 1; k < degree; ++k) {
      nodes.emplace_back(base)[corners[from]] += degree - k;
      nodes.back()[corners[to]] += k;
    }
  }
  const auto list_inside = [&](std::span<const int> of) {
    Powers inner = base;
    for (const int corner : of) ++inner[corner];
    list_nodes(of, degree - int(of.size()), inner, nodes);
  };
  for (const auto& face : std::span(kFaces).first(corners.size() == 4 ? 4 : 0)) list_inside(face);
  list_inside(corners);
}

std::vector<int> in_order_of_vtk(const Basis& basis) {
  std::vector<Powers> nodes;
  list_nodes(std::array{0, 1, 2, 3}, basis.degree(), {}, nodes);
  std::vector<int> order(nodes.size());
  for (int i = 0; i < basis.size(); ++i)
    order[std::ranges::find(nodes, basis.powers_of(i)) - nodes.begin()] = i;
  return order;
}

}  // namespace

NodalCells nodal_cells(const MeshFunction& u, const Space& space) {
  const Mesh& mesh = u.mesh();
  const Basis& basis = basis_of(4, space.order());
  std::vector<Index> places(space.size(mesh), kNone);
  std::vector<std::pair<Index, int>> holders(places.size(), {kNone, 0});
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    for (int i = 0; const Index node : space.of_tet(mesh, t)) holders[node] = {Index(t), i++};
  }
  const std::vector<Index> used = parallel_select(
      holders.size(), [&](std::size_t node) { return holders[node].first != kNone; });
  NodalCells cells{std::size_t(basis.size()),
                   std::vector<Vec3>(used.size()),
                   std::vector<double>(used.size()),
                   {}};
  parallel_for(used.size(), [&](std::size_t k) {
    const auto [t, i] = holders[used[k]];
    places[used[k]] = Index(k);
    cells.points[k] = space.place(mesh, used[k]);
    cells.u[k] = u.value(t, node_place(basis, i));
  });
  const std::vector<int> order = in_order_of_vtk(basis);
  cells.tets.reserve(order.size() * own_tets(mesh));
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    const LocalNodes nodes = space.of_tet(mesh, t);
    for (const int i : order) cells.tets.push_back(places[nodes[i]]);
  }
  return cells;
}

}  // namespace anisotet
