#include "remesh/parallel/in_parts.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/keep_rows.hpp"
#include "mesh/marked_tets.hpp"
#include "remesh/parallel/partition.hpp"
#include "remesh/parallel/pieces.hpp"

namespace anisotet::remeshing {
namespace {

void work_on(WorkMesh& mesh, std::span<const Index> vertices, Rows parts, const PartWork& work) {
  const Layout layout(mesh, std::move(parts));
  // The parts with the most work pending go first, so that the threads end together.
  std::vector<std::pair<std::size_t, Index>> order(layout.parts());
  parallel_tasks(order.size(), [&](std::size_t p) {
    std::size_t load = layout.tets[p].size();
    for (const Index v : layout.vertices[p])
      load += layout.is_guest[v] ? 0 : 4 * std::popcount(mesh.nodes[v].pending);
    order[p] = {load, Index(p)};
  });
  std::ranges::sort(order, std::greater());
  std::vector<StowedPiece> pieces(order.size());
  const auto work_on_piece = [&](std::size_t i) {
    const Index part = order[i].second;
    Piece piece = extract(mesh, layout, part);
    work(piece.mesh);
    pieces[part] = stow(mesh, layout, part, std::move(piece));
  };
  parallel_tasks(order.size(), work_on_piece, TaskLength::any);
  join(layout, vertices, std::move(pieces), mesh);
}

}  // namespace

std::vector<Index> with_surroundings(const WorkMesh& mesh, std::span<const Index> vertices) {
  if (vertices.empty()) return {};
  std::vector<std::uint8_t> is_given(mesh.nodes.size()), inside(mesh.nodes.size());
  for (const Index v : vertices) is_given[v] = 1;
  const std::vector<Index> tets = tets_with_marks(mesh.tets, is_given);
  parallel_for(tets.size(), [&](std::size_t i) {
    for (const Index v : mesh.tets[tets[i]].v) raise_flag(inside[v]);
  });
  return positions_of(inside);
}

std::vector<Index> all_vertices(const WorkMesh& mesh) {
  std::vector<Index> all(mesh.nodes.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<Index> drop_removed_vertices(WorkMesh& mesh) {
  std::vector<Index> origins, number(mesh.nodes.size());
  for (Index v = 0; v < mesh.nodes.size(); ++v) {
    number[v] = static_cast<Index>(origins.size());
    if (!mesh.nodes[v].removed) origins.push_back(v);
  }
  std::erase_if(mesh.nodes.all, [](const Node& node) { return node.removed; });
  renumber(mesh, [&](Index v) { return number[v]; });
  renumber_idle(mesh, [&](Index v) { return number[v]; });
  return origins;
}

std::vector<Index> work_on_whole(WorkMesh& mesh, const PartWork& work) {
  for (Node& node : mesh.nodes.all) node.shared = node.inert || node.border;
  work(mesh);
  return drop_removed_vertices(mesh);
}

void work_in_parts(WorkMesh& mesh, std::span<const Index> vertices, int pass, double growth,
                   const PartWork& work) {
  if (!vertices.empty())
    work_on(mesh, vertices, partition_vertices(mesh.nodes, vertices, pass, growth), work);
}

void work_in_one_part(WorkMesh& mesh, std::span<const Index> vertices, const PartWork& work) {
  work_on(mesh, vertices, {{0, Index(vertices.size())}, {vertices.begin(), vertices.end()}}, work);
}

}  // namespace anisotet::remeshing
