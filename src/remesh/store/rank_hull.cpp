#include "remesh/store/rank_hull.hpp"

#include "mesh/keep_rows.hpp"
#include "mesh/marked_tets.hpp"

namespace anisotet::remeshing {
namespace {

using VertexMarks = std::vector<std::uint8_t>;

constexpr int kLayersOfSwing = 2;

template <class Cells>
std::vector<Tet> tets_at(const Cells& cells, const VertexMarks& marks) {
  std::vector<Tet> found;
  for (const Index t : tets_with_marks(cells, marks)) found.push_back(cell_vertices(cells[t]));
  return found;
}

std::vector<Tet> tets_at(const WorkMesh& mesh, const VertexMarks& marks) {
  std::vector<Tet> found = tets_at(mesh.tets, marks);
  append_exactly(found, tets_at(mesh.frozen.tets, marks));
  return found;
}

template <class Among>
std::vector<Tet> layers_around(const Among& among, VertexMarks marks) {
  for (int layer = 1;; ++layer) {
    std::vector<Tet> found = tets_at(among, marks);
    if (layer == kLayersOfSwing) return found;
    for (const Tet& tet : found) {
      for (const Index v : tet) marks[v] = 1;
    }
  }
}

std::vector<Vec3> points_of(const Nodes& nodes) {
  std::vector<Vec3> points(nodes.size());
  std::ranges::transform(nodes.all, points.begin(), &Node::point);
  return points;
}

Hull own_hull(const WorkMesh& mesh) {
  const Hull cell(*mesh.border.planes, mesh.team().rank());
  VertexMarks is_out = marks_at(mesh.border.vertices, mesh.nodes.size());
  parallel_for(is_out.size(),
               [&](std::size_t v) { is_out[v] |= !cell.cell_holds(mesh.nodes.all[v].point); });
  return hull_around(mesh, positions_of(is_out));
}

}  // namespace

Hull hull_with_swing(const WorkMesh& mesh) {
  const Border& border = mesh.border;
  Hull hull = own_hull(mesh);
  const std::vector<Vec3> points = points_of(mesh.nodes);
  std::map<int, std::vector<Index>> shared;
  for (std::size_t b = 0; b < border.vertices.size(); ++b) {
    for (const Index rank : border.sharers[b]) shared[rank].push_back(border.vertices[b]);
  }
  const std::vector<Tet> near = layers_around(mesh, marks_at(border.vertices, points.size()));
  std::vector<int> neighbours;
  std::vector<Team::Letter> letters;
  for (const auto& [rank, vertices] : shared) {
    Hull given(*border.planes, rank);
    given.add(points, layers_around(near, marks_at(vertices, points.size())));
    neighbours.push_back(rank);
    letters.push_back({rank, given.bytes_within(box_around(points))});
  }
  for (const Packed& bytes : mesh.team().transfer(std::move(letters), neighbours))
    hull.add(Hull(bytes));
  return hull;
}

std::vector<Index> vertices_outside(const Hull& hull, const Nodes& nodes) {
  const std::vector<Index> outlying = parallel_select(nodes.all.size(), [&](std::size_t v) {
    return !nodes.all[v].removed && !hull.cell_holds(nodes.all[v].point);
  });
  std::vector<Vec3> points;
  std::vector<Tet> alone;
  for (const Index v : outlying) {
    alone.emplace_back().fill(Index(points.size()));
    points.push_back(nodes[v].point);
  }
  const VertexMarks is_held = marks_at(hull.meeting(points, alone), points.size());
  return parallel_collect<Index>(outlying.size(), [&](auto& found, std::size_t i) {
    if (!is_held[i]) found.push_back(outlying[i]);
  });
}

Hull hull_around(const WorkMesh& mesh, const std::vector<Index>& vertices) {
  Hull hull(*mesh.border.planes, mesh.team().rank());
  if (!vertices.empty())
    hull.add(points_of(mesh.nodes), tets_at(mesh, marks_at(vertices, mesh.nodes.size())));
  return hull;
}

}  // namespace anisotet::remeshing
