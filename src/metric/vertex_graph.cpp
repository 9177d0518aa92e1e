#include "metric/vertex_graph.hpp"

#include "core/number_table.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {

VertexGraph::VertexGraph(const Mesh& mesh, std::span<const double> u)
    : points(mesh.points),
      values(u.begin(), u.end()),
      neighbours(vertex_neighbours(mesh, elements_at_vertices(mesh.tets, mesh.points.size()))) {
  if (!mesh.share) return;
  const Halo& halo = vertex_halo(mesh);
  const std::vector<Global> numbers = halo.numbers(points.size());
  struct Neighbour {
    Global number;
    Vec3 point;
    double value;
  };
  const auto rings = halo.fetch_lists([&](Index v) {
    std::vector<Neighbour> ring;
    for (const Index w : neighbours[v]) ring.push_back({numbers[w], points[w], values[w]});
    return ring;
  });
  NumberTable places;
  for (const auto near : {halo.lent(), halo.ghosts()}) {
    for (const Index v : near) places.add(numbers[v], v);
  }
  std::vector<Edge> of_ghosts;
  for (std::size_t g = 0; g < rings.size(); ++g) {
    for (const auto& [number, point, value] : rings[g]) {
      of_ghosts.push_back({halo.ghosts()[g], places.add(number, Index(points.size()))});
      if (of_ghosts.back()[1] < std::ssize(points)) continue;
      points.push_back(point);
      values.push_back(value);
    }
  }
  neighbours = group_into_rows(points.size(), [&](const auto& put) {
    for (Index v = 0; v < std::ssize(numbers); ++v) {
      for (const Index w : halo.owns(v) ? neighbours[v] : std::span<const Index>()) put(v, w);
    }
    for (const auto& [v, w] : of_ghosts) put(v, w);
  });
}

}  // namespace anisotet
