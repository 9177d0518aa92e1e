#include "io/mid_nodes.hpp"

#include <algorithm>

#include "mesh/curved_edges.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {

MidNodes::MidNodes(Mesh& mesh) : first_(Index(mesh.points.size())) {
  for (const Tet& tet : mesh.tets) {
    for (const auto& [i, j] : kTetEdges)
      edges_.push_back({std::min(tet[i], tet[j]), std::max(tet[i], tet[j])});
  }
  std::ranges::sort(edges_);
  edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());

  if (has_point_tags(mesh)) mesh.point_tags.resize(mesh.points.size() + edges_.size());
  for (const auto& [a, b] : edges_) {
    const Vec3 from = mesh.points[a], to = mesh.points[b];
    mesh.points.push_back(0.5 * (from + to) + bulge_between(mesh.curved_edges, from, to));
    for (Field& field : mesh.point_fields) {
      const std::size_t width = field.components;
      for (std::size_t k = 0; k < width; ++k)
        field.values.push_back((field.values[width * a + k] + field.values[width * b + k]) / 2);
    }
  }
}

Index MidNodes::between(Index a, Index b) const {
  const Edge edge{std::min(a, b), std::max(a, b)};
  return first_ + Index(std::ranges::lower_bound(edges_, edge) - edges_.begin());
}

}  // namespace anisotet
